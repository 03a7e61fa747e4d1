/*
 * Many devices build their JSON with printf, and one odd field would make the whole message
 * unreadable. This rewrites single values, and never the structure.
 */
#pragma once

enum json_repairs {
    /* NaN and infinity become null, and a whole number too long for 64 bits a real one. */
    REPAIR_NUMBER_RANGE,
    /*
     * Also "+021." becomes 21, and 1e999, `undefined` and a string that holds \u0000 become null.
     * In other strings a control character becomes a space, and half a surrogate pair U+FFFD.
     */
    REPAIR_ALL,
};

/* Takes one pass. The caller frees the result. */
char *json_repair(const char *text, enum json_repairs repairs);
