// The input is a dictionary, a parameter file, or the two with a form feed between them.
#include "base/memory.h"
#include "fuzz/fuzz.h"

typedef struct {
    const uint8_t *data;
    size_t size;
} Input;

static char *read_part(void *context, const char *path, size_t size_limit, size_t *size, Error *error) {
    const Input *input = context;
    const uint8_t *start = input->data, *end = start + input->size, *cut = memchr(start, '\f', input->size);
    if (cut && path[0] == 'd')
        end = cut;
    else if (cut)
        start = cut + 1;
    *size = end - start;
    return memcpy(memory_new(*size + 1), start, *size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const additions[] = {
        "{\"model\":\"asi-bac\",\"options\":{\"dictionary\":\"d.xml\",\"parameters\":\"p.xml\",\"extended\":true}}",
        "{\"model\":\"asi-bac\",\"options\":{\"dictionary\":\"d.xml\"}}",
        "{\"model\":\"asi-bac\",\"options\":{\"parameters\":\"p.xml\"}}",
    };
    Simulation *simulation = fuzz_fresh_simulation();
    simulation->site.read_file = read_part;
    simulation->site.reader_context = &(Input){data, size};
    for (size_t i = 0; i < COUNT_OF(additions); i++) {
        if (fuzz_act(simulation, "bus.add", "bus1", additions[i])) {
            fuzz_exercise(simulation, simulation->site.devices.items[0]);
            break;
        }
    }
    return 0;
}
