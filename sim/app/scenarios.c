#include "app/scenarios.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>

#include "base/embedded.h"
#include "base/memory.h"
#include "control/files.h"

#define SHIPPED_FOLDER "scenarios/"

enum { LARGEST_SCENARIO = 8 << 20, MOST_SHIPPED = 32, LONGEST_SHIPPED_NAME = 48 };

typedef struct {
    const EmbeddedFile *files[MOST_SHIPPED];
    char storage[MOST_SHIPPED][LONGEST_SHIPPED_NAME];
    const char *names[MOST_SHIPPED + 1];
} Shipped;

static void find_shipped(Shipped *shipped) {
    *shipped = (Shipped){0};
    size_t count = 0;
    for (const EmbeddedFile *file = embedded_files; file->path && count < MOST_SHIPPED; file++) {
        if (strncmp(file->path, SHIPPED_FOLDER, strlen(SHIPPED_FOLDER)) != 0)
            continue;
        const char *name = file->path + strlen(SHIPPED_FOLDER);
        if (strchr(name, '/'))
            continue;
        snprintf(shipped->storage[count], LONGEST_SHIPPED_NAME, "%.*s", (int)strcspn(name, "."), name);
        shipped->names[count] = shipped->storage[count];
        shipped->files[count++] = file;
    }
}

static bool load_file(const char *path, Scenario *scenario, Error *error) {
    char folder[PATH_MAX];
    text_copy(folder, sizeof folder, path);
    scenario->name = path;
    scenario->folder = memory_copy_string(dirname(folder));
    scenario->text = files_read_text(NULL, path, LARGEST_SCENARIO, &scenario->size, error);
    return scenario->text != NULL;
}

bool scenario_load(const char *typed, Scenario *scenario, Error *error) {
    *scenario = (Scenario){.name = "the empty scenario"};
    if (!typed) {
        scenario->text = memory_copy_string("");
        return true;
    }
    struct stat status;
    if (strpbrk(typed, "/.") || (stat(typed, &status) == 0 && !S_ISDIR(status.st_mode)))
        return load_file(typed, scenario, error);
    return scenario_load_shipped(typed, scenario, error);
}

bool scenario_load_shipped(const char *typed, Scenario *scenario, Error *error) {
    *scenario = (Scenario){0};
    Shipped shipped;
    find_shipped(&shipped);
    int found = names_find(shipped.names, typed, "scenario", error);
    if (found < 0)
        return false;
    scenario->name = shipped.files[found]->path + strlen(SHIPPED_FOLDER);
    scenario->text = memory_copy_string(shipped.files[found]->data);
    scenario->size = shipped.files[found]->size;
    return true;
}

void scenario_unload(Scenario *scenario) {
    free((char *)scenario->text);
    free((char *)scenario->folder);
    json_decref((json_t *)scenario->arguments);
}

void scenarios_list(FILE *stream) {
    Shipped shipped;
    find_shipped(&shipped);
    for (size_t i = 0; shipped.names[i]; i++) {
        const char *comment = shipped.files[i]->data + strspn(shipped.files[i]->data, "- ");
        fprintf(stream, "%-26s %.*s\n", shipped.names[i], (int)strcspn(comment, "\n"), comment);
    }
}
