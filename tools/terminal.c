#include "terminal.h"

#include <errno.h>
#include <langinfo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"

#define TAKE_SCREEN "\033[?25l"
#define RETURN_SCREEN "\033[m\033[?7h\033[?25h"

static const int fatal_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2,
                                    SIGALRM, SIGABRT, SIGSEGV, SIGBUS,  SIGFPE,  SIGILL};

static struct termios usual_mode, key_mode;
static volatile sig_atomic_t is_entered, has_keyboard, painted_rows, is_stale;
static char *painted;

bool terminal_is_present(void)
{
    const char *type = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(type && strcmp(type, "dumb") == 0);
}

struct style terminal_style(void)
{
    struct style style = {.columns = 80, .rows = 24};
    if (!terminal_is_present())
        return style;
    const char *no_colour = getenv("NO_COLOR");
    style.colour = !no_colour || !*no_colour;
    style.blocks = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col && size.ws_row) {
        style.columns = size.ws_col;
        style.rows = size.ws_row;
    }
    return style;
}

/* Safe in a signal handler. */
static void switch_to(const struct termios *mode, const char *controls)
{
    if (!is_entered)
        return;
    if (has_keyboard)
        tcsetattr(STDIN_FILENO, TCSANOW, mode);
    ssize_t written = write(STDOUT_FILENO, controls, strlen(controls));
    (void)written;
}

static void on_fatal_signal(int number)
{
    switch_to(&usual_mode, RETURN_SCREEN);
    signal(number, SIG_DFL);
    raise(number);
}

static void on_suspend(int number)
{
    int saved_errno = errno;
    struct sigaction caught;
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    switch_to(&usual_mode, RETURN_SCREEN);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, &caught);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    /* Continued. The shell has written below the picture, so a new one starts here. */
    sigaction(number, &caught, NULL);
    switch_to(&key_mode, TAKE_SCREEN);
    painted_rows = 0;
    is_stale = true;
    errno = saved_errno;
}

static void on_resize(int number)
{
    (void)number;
    is_stale = true;
}

/* A signal that nohup or a shell told us to ignore stays ignored. */
static void catch_signal(int number, void (*handler)(int))
{
    struct sigaction action;
    if (sigaction(number, NULL, &action) < 0 || action.sa_handler == SIG_IGN)
        return;
    action = (struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

bool terminal_enter(void)
{
    has_keyboard = tcgetattr(STDIN_FILENO, &usual_mode) == 0;
    key_mode = usual_mode;
    key_mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    key_mode.c_cc[VMIN] = 1;
    key_mode.c_cc[VTIME] = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(fatal_signals); i++)
        catch_signal(fatal_signals[i], on_fatal_signal);
    catch_signal(SIGTSTP, on_suspend);
    catch_signal(SIGWINCH, on_resize);
    /* A picture goes out in one write, so that it does not tear. */
    static char buffer[1 << 15];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    is_entered = true;
    switch_to(&key_mode, TAKE_SCREEN);
    return has_keyboard;
}

void terminal_leave(void)
{
    switch_to(&usual_mode, RETURN_SCREEN);
    is_entered = false;
    free(painted);
    painted = NULL;
}

void terminal_paint(const char *lines)
{
    if (!is_stale && painted && strcmp(lines, painted) == 0)
        return;
    is_stale = false;
    free(painted);
    painted = xstrdup(lines);
    if (painted_rows)
        printf("\033[%dA", (int)painted_rows);
    /* With wrapping off, a long line is clipped, so each takes exactly one row. */
    fputs("\r\033[?7l", stdout);
    int rows = 0, room = terminal_style().rows - 1;
    for (const char *end; rows < room && (end = strchr(lines, '\n')); lines = end + 1, rows++)
        printf("\033[K%.*s\n", (int)(end - lines), lines);
    fputs("\033[J\033[?7h", stdout);
    painted_rows = rows;
}

static const char *read_text(struct stroke_reader *reader, char byte)
{
    reader->state = byte == '\033' ? READING_ESCAPE : READING_TEXT;
    if (byte == '\r' || byte == '\n')
        return "Enter";
    if (byte == '\b' || byte == '\177')
        return "Backspace";
    if (byte == ' ')
        return "Space";
    reader->character[0] = byte;
    return byte > ' ' && byte <= '~' ? reader->character : NULL;
}

const char *stroke_read(struct stroke_reader *reader, char byte)
{
    static const char *const arrows[] = {"Up", "Down", "Right", "Left"};
    if (reader->state == READING_ESCAPE && (byte == '[' || byte == 'O')) {
        reader->state = READING_SEQUENCE;
        return NULL;
    }
    if (reader->state != READING_SEQUENCE)
        return read_text(reader, byte);
    /* The parameters of another key's sequence must not press keys. */
    if (byte >= '@' && byte <= '~')
        reader->state = READING_TEXT;
    return byte >= 'A' && byte <= 'D' ? arrows[byte - 'A'] : NULL;
}
