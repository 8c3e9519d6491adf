// A pty drops parity, and Debian's C library then fails a tcsetattr() that changes nothing else. So whatever a
// master asks for has to differ from what it finds.
#include "pty/pty_terminal.h"

#include <sys/ioctl.h>
#include <termios.h>

#include "pty/pty_note.h"

// No master uses 50 baud.
static struct termios fresh_settings(void) {
    struct termios settings = {.c_cflag = CREAD};
    cfmakeraw(&settings);
    cfsetspeed(&settings, B50);
    return settings;
}

bool terminal_has_fresh_settings(int terminal) {
    struct termios now, fresh = fresh_settings();
    return tcgetattr(terminal, &now) == 0 && now.c_cflag == fresh.c_cflag && now.c_lflag == fresh.c_lflag &&
           now.c_iflag == fresh.c_iflag && now.c_oflag == fresh.c_oflag && now.c_cc[VMIN] == fresh.c_cc[VMIN] &&
           now.c_cc[VTIME] == fresh.c_cc[VTIME];
}

void terminal_refresh_settings(int terminal) {
    struct termios fresh = fresh_settings();
    tcsetattr(terminal, TCSANOW, &fresh);
}

void terminal_clear_note(int terminal) {
    ioctl(terminal, TIOCSWINSZ, &(PtyNote){.signature = PTY_NOTE_SIGNATURE});
}

void terminal_unlock(int terminal) {
    ioctl(terminal, TIOCNXCL);
    tcflow(terminal, TCOON);
}

// Serial libraries all set CLOCAL, which means nothing on a pty. This clears that one bit, in one step.
void terminal_allow_same_settings(int terminal) {
    ioctl(terminal, TIOCSSOFTCAR, &(int){0});
}

bool terminal_read_format(int terminal, Line *line) {
    PtyNote note;
    if (ioctl(terminal, TIOCGWINSZ, &note) != 0 || note.signature != PTY_NOTE_SIGNATURE ||
        !(note.flags & NOTE_HAS_FORMAT))
        return false;
    unsigned size = note.format & CSIZE;
    line->data_bits = size == CS8 ? 8 : size == CS7 ? 7 : size == CS6 ? 6 : 5;
    line->parity = !(note.format & PARENB) ? 'N' : note.format & PARODD ? 'O' : 'E';
    return true;
}
