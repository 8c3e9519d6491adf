// How the library settles into a process.
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pty/preload/preload.h"

void find_hidden(void *pointer, const char *name) {
    int before = errno;
    void *address = dlsym(RTLD_NEXT, name);
    memcpy(pointer, &address, sizeof address);
    errno = before;
}

// A run ends its COMMAND with SIGTERM, which would lose whatever C's stdout still holds for a pipe or a file.
// A choice made with stdbuf stands.
__attribute__((constructor)) static void buffer_by_line(void) {
    if (getenv("BUSBAR_LINE_BUFFERED") && !getenv("_STDBUF_O"))
        setvbuf(stdout, NULL, _IOLBF, 0);
}
