#!/bin/sh
# Usage: embed-boards.sh DIRECTORY OUTPUT.c DEPFILE
# Writes each DIRECTORY/NAME.conf into a C table. It needs no compiler, so cross builds work.
set -eu
export LC_ALL=C
directory=$1 output=$2 depfile=$3

{
    echo '#include "config/boards.h"'
    echo 'const struct board_file board_files[] = {'
    for file in "$directory"/*.conf; do
        basename "$file" .conf
    done | sort | while read -r name; do
        echo "{\"$name\","
        od -An -v -to1 "$directory/$name.conf" | sed 's/  */\\/g; s/.*/"&"/'
        echo '},'
    done
    echo '{NULL, NULL}};'
} >"$output"

{
    printf '%s:' "$output"
    printf '%s\n' "$directory" "$directory"/*.conf | sed 's/[ #]/\\&/g; s/^/ /' | tr -d '\n'
    echo
} >"$depfile"
