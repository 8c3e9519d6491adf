// Answers, and the headers that all of them carry.
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "web/web_parts.h"

#define PAGE_FOLDER "sim/web/page"

// The page may load only its own files, and the browser refuses to turn any string into markup.
static const char policy[] = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                             "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                             "require-trusted-types-for 'script'";

enum MHD_Result respond(Connection *connection, int status, struct MHD_Response *response, const char *type) {
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Content-Security-Policy", policy);
    if (status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    enum MHD_Result queued = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return queued;
}

static struct MHD_Response *response_of(const json_t *value) {
    char *text = json_dumps(value, API_JSON_STYLE);
    if (!text)
        return NULL;
    // The line end, for a terminal, takes the place of the NUL.
    size_t length = strlen(text);
    text[length] = '\n';
    return MHD_create_response_from_buffer(length + 1, text, MHD_RESPMEM_MUST_FREE);
}

enum MHD_Result respond_json(Connection *connection, int status, const json_t *value) {
    return respond(connection, status, response_of(value), "application/json");
}

enum MHD_Result respond_error(Connection *connection, int status, const char *message, const char *allowed) {
    json_t *value = json_pack("{so}", "error", value_from_text(message));
    struct MHD_Response *response = response_of(value);
    json_decref(value);
    if (response && status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, allowed);
    return respond(connection, status, response, "application/json");
}

static const char *type_of(const char *path) {
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(strrchr(path, '.'), types[i][0]) == 0)
            return types[i][1];
    return "application/octet-stream";
}

// The path is a key in the table of embedded files. It never reaches the file system.
enum MHD_Result respond_page(Connection *connection, const char *method, const char *path) {
    char key[200];
    snprintf(key, sizeof key, PAGE_FOLDER "%.150s", strcmp(path, "/") == 0 ? "/index.html" : path);
    const EmbeddedFile *file = embedded_find(key);
    if (!file)
        return respond_error(connection, MHD_HTTP_NOT_FOUND, "there is no such page; the API is under " API_PREFIX, "");
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return respond_error(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "the page can only be read", "GET");
    return respond(connection, MHD_HTTP_OK,
                   MHD_create_response_from_buffer(file->size, (void *)file->data, MHD_RESPMEM_PERSISTENT),
                   type_of(file->path));
}
