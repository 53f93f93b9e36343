#include <stdio.h>

#include "daemon/files.h"
#include "tests/fuzz/fuzz.h"

int main(int count, char **paths)
{
    for (int i = 1; i < count; i++) {
        struct buffer file = {0};
        struct error error;
        if (!file_read(paths[i], 1 << 20, &file, &error))
            return fprintf(stderr, "%s\n", error.message), 1;
        LLVMFuzzerTestOneInput((const uint8_t *)file.bytes, file.size);
        buffer_release(&file);
    }
    return count < 2;
}
