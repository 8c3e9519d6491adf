#include "pty/ports.h"

#include <string.h>

static void read_path(Options *options, const char *key, char path[PATH_MAX]) {
    const char *typed = NULL;
    if (options_string(options, key, &typed) && (!*typed || !text_copy(path, PATH_MAX, typed)))
        options_fail(options, "%s: a path has 1 to %d bytes", key, PATH_MAX - 1);
}

void port_settings_read(PortSettings *settings, Options *options) {
    read_path(options, "pty", settings->pty);
}

bool port_settings_equal(const PortSettings *a, const PortSettings *b) {
    return strcmp(a->pty, b->pty) == 0;
}

unsigned port_settings_kinds(const PortSettings *settings) {
    return 1u << PORT_PTY;
}

bool ports_open(Ports *ports, Bus *bus, PtyHost *host, Error *error) {
    ports->pty = pty_open(host, bus, ports->settings.pty, error);
    ports->is_open = ports->pty != NULL;
    return ports->is_open;
}

void ports_reset(Ports *ports) {
    if (ports->pty)
        link_reset(ports->pty->link);
}

void ports_close(Ports *ports) {
    pty_close(ports->pty);
    *ports = (Ports){.settings = ports->settings};
}

void ports_describe(const Ports *ports, json_t *object) {
    if (ports->pty)
        json_object_set_new(object, port_kind_names[PORT_PTY], value_from_text(ports->pty->name.path));
}
