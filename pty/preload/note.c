#include <errno.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#include "pty/preload/preload.h"

#define FORMAT_BITS (CSIZE | PARENB | PARODD)

bool note_read(int fd, PtyNote *note) {
    int before = errno;
    bool is_ours = syscall(SYS_ioctl, fd, TIOCGWINSZ, note) == 0 && note->signature == PTY_NOTE_SIGNATURE;
    errno = before;
    return is_ours;
}

int note_write(int fd, const PtyNote *note) {
    return (int)syscall(SYS_ioctl, fd, TIOCSWINSZ, note);
}

int note_keep_format(int fd, PtyNote *note, unsigned cflag) {
    note->flags |= NOTE_HAS_FORMAT;
    note->format = cflag & FORMAT_BITS;
    return note_write(fd, note);
}

unsigned note_apply_format(const PtyNote *note, unsigned cflag) {
    return note->flags & NOTE_HAS_FORMAT ? (cflag & ~FORMAT_BITS) | note->format : cflag;
}
