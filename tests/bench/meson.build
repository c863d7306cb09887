# The benchmark's baseline and its clients.
executable('bare', 'bare.c', dependencies: gio)
executable('listener', 'listener.c', dependencies: gio)
