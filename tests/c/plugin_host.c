/* Prints the version of each plugin that the arguments name. All stay loaded, privately, but for one
 * after "reload": that is run, unloaded, replaced by the next argument, and run again. */
#define _GNU_SOURCE
#include "check.h"
#include <dlfcn.h>
#include <unistd.h>

static void *run(const char *path) {
    void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    int (*entry)(void);
    CHECK(plugin && (*(void **)&entry = dlsym(plugin, "run")));
    printf("%d", entry());
    return plugin;
}

int main(int argc, char **argv) {
    alarm(60); /* in case of a deadlock */
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "reload") == 0) {
            CHECK(dlclose(run(argv[i + 1])) == 0 && rename(argv[i + 2], argv[i + 1]) == 0);
            run(argv[i + 1]);
            i += 2;
        } else {
            run(argv[i]);
        }
    }
    return 0;
}
