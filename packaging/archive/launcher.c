/* bin/ashkind of the relocatable archive. It starts the real program through the archive's own
 * loader and libraries, and is linked statically, so that it needs nothing of the system: no shell,
 * no C library and no /proc. LD_LIBRARY_PATH is left alone, since sbatch would inherit it. */
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

int main(int count, char **arguments)
{
    enum { EXIT_CANNOT_RUN = 127, ROOM = PATH_MAX + 32 };
    char self[PATH_MAX], loader[ROOM], libraries[ROOM], program[ROOM], converters[ROOM];
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes this path as a number.
    if (!realpath((const char *)getauxval(AT_EXECFN), self) || setenv("ASHKIND_PROGRAM", self, 1)) {
        perror("ashkind: cannot read its own path");
        return EXIT_CANNOT_RUN;
    }
    const char *root = dirname(dirname(self));
    snprintf(loader, sizeof loader, "%s/lib/ashkind-loader", root);
    snprintf(libraries, sizeof libraries, "%s/lib", root);
    snprintf(program, sizeof program, "%s/lib/ashkind", root);
    snprintf(converters, sizeof converters, "%s/lib/gconv", root);
    setenv("GCONV_PATH", converters, 1);

    char *const first[] = {loader, "--library-path", libraries, program};
    char **all = calloc(sizeof first / sizeof *first + (size_t)count, sizeof *all);
    if (all) {
        memcpy(all, first, sizeof first);
        memcpy(all + sizeof first / sizeof *first, arguments + 1, (size_t)count * sizeof *all);
        execv(loader, all);
    }
    perror(loader);
    free(all);
    return EXIT_CANNOT_RUN;
}
