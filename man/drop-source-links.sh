#!/bin/sh
# Usage: drop-source-links.sh DIRECTORY
# The source tree is not installed, so links to it in the installed pages become plain text.
set -eu
sed -E -i 's,\[([^]]*)\]\(\.\./[^)]*\),\1,g' "${DESTDIR-}$1"/*.md
