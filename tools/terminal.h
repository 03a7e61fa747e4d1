/* The terminal on standard output, and its keyboard on standard input. */
#pragma once

#include "digits.h"

/* Whether standard output can be redrawn. */
bool terminal_is_present(void);
/* What standard output can show now: plain ASCII if it is no terminal. */
struct style terminal_style(void);

/*
 * Hides the cursor and takes the keyboard, if there is one, which it returns. Both are given
 * back by terminal_leave(), by any signal that can be caught, and while the program is suspended.
 */
bool terminal_enter(void);
void terminal_leave(void);

/* Draws lines over those drawn last, leaving the rest of the screen as it is. */
void terminal_paint(const char *lines);

/* Reassembles strokes from the bytes that a terminal sends. Start it at zero. */
struct stroke_reader {
    enum {
        READING_TEXT,
        READING_ESCAPE,
        READING_SEQUENCE
    } state;
    char character[2];
};

/*
 * The stroke that the byte completes, valid until the next call; or NULL. A stroke is a character,
 * or one of "Up", "Down", "Left", "Right", "Enter", "Space" and "Backspace".
 */
const char *stroke_read(struct stroke_reader *reader, char byte);
