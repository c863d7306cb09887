# Units, udev rules and the service's user.
