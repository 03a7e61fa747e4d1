#!/bin/sh
# Usage: embed-font.sh PCF2BDF FONT.pcf.gz OUTPUT.c
# Writes a 5 by 8 font as the table of matrix_font.h. It needs no compiler, so cross builds work.
set -eu
export LC_ALL=C
pcf2bdf=$1 font=$2 output=$3

if [ ! -f "$font" ]; then
    echo "$font is missing: install xfonts-base, or give meson -Dfont=PATH" >&2
    exit 1
fi
"$pcf2bdf" "$font" | awk '
    function hex(figure) { return index("0123456789ABCDEF", toupper(figure)) - 1 }
    BEGIN { print "#include \"text/matrix_font.h\"\nconst struct matrix_glyph matrix_font[] = {" }
    $1 == "ENCODING" { character = $2 }
    $1 == "BBX" && ($2 != 5 || $3 != 8) { count = 0; exit }
    $1 == "BITMAP" {
        first = 5; end = 0
        for (x = 0; x < 5; x++) column[x] = 0
        for (y = 0; y < 8 && getline > 0; y++) {
            row = 16 * hex(substr($1, 1, 1)) + hex(substr($1, 2, 1))
            for (x = 0; x < 5; x++) if (int(row / 2 ^ (7 - x)) % 2) {
                column[x] += 2 ^ y
                if (x < first) first = x
                if (x >= end) end = x + 1
            }
        }
        if (end && character > 32) {
            printf "{%d, %d, %d, {%d, %d, %d, %d, %d}},\n", character, first, end,
                column[0], column[1], column[2], column[3], column[4]
            count++
        }
    }
    END {
        if (!count) { print "the font must be 5 by 8 dots" > "/dev/stderr"; exit 1 }
        printf "};\nconst size_t matrix_font_count = %d;\n", count
    }' >"$output"
