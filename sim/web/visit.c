// The life of one request. libmicrohttpd calls once for the headers, once for each piece of the body, once at its
// end, and once more after each suspension.
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "web/body.h"
#include "web/web_parts.h"

static const char *header(Connection *connection, const char *name) {
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static bool is_api(const char *url) {
    size_t length = strlen(API_PREFIX);
    return strncmp(url, API_PREFIX, length) == 0 && (url[length] == '/' || !url[length]);
}

static enum MHD_Result refuse_size(Connection *connection) {
    Error error;
    error_set(&error, "a body has at most %d bytes", LARGEST_BODY);
    return respond_error(connection, MHD_HTTP_CONTENT_TOO_LARGE, error.message, NULL);
}

// Whoever is refused here is not read any further.
static enum MHD_Result screen(Web *web, Connection *connection, const char *url) {
    Error error;
    if (MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context != web) {
        error_set(&error, "the server has its limit of %d connections", MOST_CONNECTIONS);
        return respond_error(connection, MHD_HTTP_SERVICE_UNAVAILABLE, error.message, NULL);
    }
    Credentials credentials = {.host = header(connection, "Host"),
                               .origin = header(connection, "Origin"),
                               .authorization = header(connection, "Authorization"),
                               .fetch_site = header(connection, "Sec-Fetch-Site"),
                               .fetch_mode = header(connection, "Sec-Fetch-Mode"),
                               .wants_api = is_api(url)};
    int status = access_refusal(&web->access, &credentials, &error);
    if (status)
        return respond_error(connection, status, error.message, NULL);
    const char *length = header(connection, "Content-Length");
    return length && strtoull(length, NULL, 10) > LARGEST_BODY ? refuse_size(connection) : MHD_YES;
}

// A chunked body shows its size only as it comes, and cannot be answered before it ends. One that goes on and on is
// cut.
static enum MHD_Result receive(Visit *visit, const char *bytes, size_t *size) {
    enum { MOST_DISCARDED = 16 * LARGEST_BODY };
    if (visit->size + *size <= LARGEST_BODY) {
        visit->body = memory_resize(visit->body, visit->size + *size);
        memcpy(visit->body + visit->size, bytes, *size);
    }
    visit->size += *size;
    *size = 0;
    return visit->size <= MOST_DISCARDED ? MHD_YES : MHD_NO;
}

static enum MHD_Result add_to_query(void *context, enum MHD_ValueKind kind, const char *key, const char *value) {
    ApiCall *call = context;
    char *name = memory_copy_string(key), *typed = memory_copy_string(value ? value : "true");
    MHD_http_unescape(name);
    MHD_http_unescape(typed);
    if (json_object_get(call->query, name))
        error_set(&call->error, "'%.80s' is given twice in the query", name);
    else if (*name)
        json_object_set_new_nocheck(call->query, name, value_from_text(typed));
    free(name);
    free(typed);
    return MHD_YES;
}

static enum MHD_Result answer(Visit *visit, bool succeeded) {
    const ApiCall *call = &visit->call;
    return succeeded ? respond_json(visit->connection, call->status, call->result)
                     : respond_error(visit->connection, call->status, call->error.message, call->allowed);
}

static enum MHD_Result perform(Web *web, Visit *visit) {
    ApiCall *call = &visit->call;
    call->status = MHD_HTTP_BAD_REQUEST;
    call->query = json_object();
    MHD_get_connection_values(visit->connection, MHD_GET_ARGUMENT_KIND, add_to_query, call);
    if (*call->error.message || !(call->body = body_parse(visit->body, visit->size, &call->error)) ||
        !api_begin(&web->api, call))
        return answer(visit, false);
    if (call->sequel == THEN_FINISH || call->sequel == THEN_STREAM) {
        bool done = api_finish(&web->api, call);
        return done && call->sequel == THEN_STREAM ? stream_open(web, visit->connection, call->query)
                                                   : answer(visit, done);
    }
    // A change is answered once its effects are complete, so that the client's next read sees them.
    if (call->sequel == THEN_SETTLE && *web->settings.script)
        script_notice_change(*web->settings.script);
    web->has_news = true;
    MHD_suspend_connection(visit->connection);
    list_add(&web->waiting, visit);
    return MHD_YES;
}

void visit_resume(Web *web, Visit *visit, int status, const char *message) {
    visit->has_waited = true;
    visit->has_failed = status || !api_finish(&web->api, &visit->call);
    if (status) {
        visit->call.status = status;
        error_set(&visit->call.error, "%s", message);
    }
    web_resume(web, visit->connection);
}

enum MHD_Result visit_handle(void *context, Connection *connection, const char *url, const char *method,
                             const char *version, const char *upload, size_t *upload_size, void **slot) {
    Web *web = context;
    Visit *visit = *slot;
    if (!visit) {
        visit = *slot = memory_new(sizeof *visit);
        visit->connection = connection;
        return screen(web, connection, url);
    }
    if (*upload_size)
        return receive(visit, upload, upload_size);
    if (visit->has_waited)
        return answer(visit, !visit->has_failed);
    if (visit->size > LARGEST_BODY)
        return refuse_size(connection);
    if (web->is_closing)
        return respond_error(connection, MHD_HTTP_SERVICE_UNAVAILABLE, "the run has ended", NULL);
    if (!is_api(url))
        return respond_page(connection, method, url);
    visit->call.method = method;
    visit->call.path = url + strlen(API_PREFIX);
    return perform(web, visit);
}

void visit_end(void *context, Connection *connection, void **slot, enum MHD_RequestTerminationCode why) {
    Visit *visit = *slot;
    if (!visit)
        return;
    api_call_free(&visit->call);
    free(visit->body);
    free(visit);
    *slot = NULL;
}
