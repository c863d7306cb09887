"""Pseudo-terminals with no simulator behind them: cheap, and with no baud rate to slow them."""
import contextlib
import os
import tty


class BarePorts(contextlib.ExitStack):
    """Names each in the configuration. `masters` has the descriptor of each reader's far end."""

    def __init__(self, config, drivers):
        super().__init__()
        self.masters = {}
        for name, driver in drivers.items():
            master, slave = os.openpty()
            self.callback(os.close, master)
            self.callback(os.close, slave)
            tty.setraw(slave)
            os.set_blocking(master, False)
            self.masters[name] = master
            with config.open('a') as file:
                file.write(f'[reader {name}]\nDevice={os.ttyname(slave)}\nDriver={driver}\n')
