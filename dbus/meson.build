# The bus interfaces, policy and activation.
