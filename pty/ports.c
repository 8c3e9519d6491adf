#include "pty/ports.h"

#include <string.h>

static void read_path(Options *options, const char *key, char path[PATH_MAX]) {
    const char *typed = NULL;
    if (options_string(options, key, &typed) && (!*typed || !text_copy(path, PATH_MAX, typed)))
        options_fail(options, "%s: a path has 1 to %d bytes", key, PATH_MAX - 1);
}

static void read_endpoint(Options *options, const char *key, Endpoint *endpoint) {
    const json_t *value = options_value(options, key);
    Error cause;
    if (value && !endpoint_parse(value, endpoint, &cause))
        options_fail_at(options, key, &cause);
}

void port_settings_read(PortSettings *settings, Options *options) {
    if (json_is_true(options_value(options, "pty")))
        settings->wants_pty = true;
    else
        read_path(options, "pty", settings->pty);
    pty_access_read(&settings->pty_access, options);
    read_path(options, "serial", settings->serial.path);
    serial_settings_read(&settings->serial, options);
    read_endpoint(options, "tcp", &settings->tcp);
    read_endpoint(options, "rtu_tcp", &settings->rtu_tcp);
    options_integer(options, "max_connections", 1, HIGHEST_CONNECTION_LIMIT, &settings->max_connections);
}

bool port_settings_equal(const PortSettings *a, const PortSettings *b) {
    return strcmp(a->pty, b->pty) == 0 && a->wants_pty == b->wants_pty &&
           pty_access_equal(&a->pty_access, &b->pty_access) && endpoint_equal(&a->tcp, &b->tcp) &&
           endpoint_equal(&a->rtu_tcp, &b->rtu_tcp) && a->max_connections == b->max_connections &&
           serial_settings_equal(&a->serial, &b->serial);
}

unsigned port_settings_kinds(const PortSettings *settings) {
    unsigned kinds = 0;
    kinds |= *settings->pty || settings->wants_pty ? 1u << PORT_PTY : 0;
    kinds |= *settings->serial.path ? 1u << PORT_SERIAL : 0;
    kinds |= *settings->tcp.host ? 1u << PORT_TCP : 0;
    kinds |= *settings->rtu_tcp.host ? 1u << PORT_RTU_TCP : 0;
    return kinds ? kinds : 1u << PORT_PTY;
}

static bool open_port(Ports *ports, PortKind kind, Bus *bus, PtyHost *host, Error *error) {
    const PortSettings *settings = &ports->settings;
    size_t limit = settings->max_connections ? settings->max_connections : USUAL_CONNECTION_LIMIT;
    switch (kind) {
    case PORT_SERIAL: return (ports->serial = serial_open(host->loop, bus, &settings->serial, error));
    case PORT_TCP: return (ports->tcp = tcp_open(host->loop, bus, kind, &settings->tcp, limit, error));
    case PORT_RTU_TCP: return (ports->rtu_tcp = tcp_open(host->loop, bus, kind, &settings->rtu_tcp, limit, error));
    default: return (ports->pty = pty_open(host, bus, settings->pty, &settings->pty_access, error));
    }
}

bool ports_open(Ports *ports, Bus *bus, PtyHost *host, Error *error) {
    unsigned kinds = port_settings_kinds(&ports->settings);
    for (PortKind kind = 0; kind < PORT_KINDS; kind++) {
        if (kinds >> kind & 1 && !open_port(ports, kind, bus, host, error)) {
            ports_close(ports);
            return false;
        }
    }
    ports->is_open = true;
    return true;
}

void ports_reset(Ports *ports) {
    if (ports->pty)
        pty_drop_replies(ports->pty);
    if (ports->serial)
        link_reset(ports->serial->link);
    tcp_reset(ports->tcp);
    tcp_reset(ports->rtu_tcp);
}

void ports_close(Ports *ports) {
    pty_close(ports->pty);
    serial_close(ports->serial);
    tcp_close(ports->tcp);
    tcp_close(ports->rtu_tcp);
    *ports = (Ports){.settings = ports->settings};
}

void ports_describe(const Ports *ports, json_t *object) {
    if (ports->pty)
        json_object_set_new(object, port_kind_names[PORT_PTY], value_from_text(ports->pty->name.path));
    if (ports->serial)
        json_object_set_new(object, port_kind_names[PORT_SERIAL], value_from_text(ports->settings.serial.path));
    if (ports->tcp)
        json_object_set_new(object, port_kind_names[PORT_TCP], json_string(ports->tcp->address));
    if (ports->rtu_tcp)
        json_object_set_new(object, port_kind_names[PORT_RTU_TCP], json_string(ports->rtu_tcp->address));
}
