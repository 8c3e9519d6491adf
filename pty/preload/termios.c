// The C library's terminal settings. It makes its own system calls, so ioctl.c does not see these.
#include <termios.h>

#include "pty/preload/preload.h"

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved

EXPORTED int tcgetattr(int fd, struct termios *settings) {
    int (*hidden)(int, struct termios *);
    find_hidden(&hidden, "tcgetattr");
    PtyNote note;
    int result = hidden(fd, settings);
    if (result == 0 && note_read(fd, &note))
        settings->c_cflag = note_apply_format(&note, settings->c_cflag);
    return result;
}

// Debian's tcsetattr() fails if the pty drops what was asked for, so it is asked only for what a pty has.
EXPORTED int tcsetattr(int fd, int when, const struct termios *settings) {
    int (*hidden)(int, int, const struct termios *);
    find_hidden(&hidden, "tcsetattr");
    PtyNote note;
    if (!note_read(fd, &note))
        return hidden(fd, when, settings);
    struct termios possible = *settings;
    possible.c_cflag = (possible.c_cflag & ~(CSIZE | PARENB)) | CS8 | CREAD;
    int result = hidden(fd, when, &possible);
    return result == 0 ? note_keep_format(fd, &note, settings->c_cflag) : result;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
