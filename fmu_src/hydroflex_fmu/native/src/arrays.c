/* Reads what array_file.py writes. The file is used as it lies in memory, so there is nothing to parse. */
#include "arrays.h"

#include <stdio.h>
#include <stdlib.h>

#include "checksum.h"

#ifdef _WIN32
#include <windows.h>
#endif

#define STAMP "hydroflex arr 1"

/* Names and data are given by their offsets in bytes from the start of the file. */
typedef struct {
    uint64_t name, data, shape[4];
} Entry;

/* The entries of the variables follow those of the arrays, and have only a name. */
struct Arrays {
    uint64_t checksum;
    char stamp[16];
    uint64_t size, guid, array_count, variable_count;
    Entry entries[];
};

static FILE *open_utf8(const char *path) {
#ifdef _WIN32
    /* fopen would read the path in the user's code page. Some masters do send that, so it is tried last. */
    int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, NULL, 0);
    wchar_t *wide = length > 0 ? malloc((size_t)length * sizeof *wide) : NULL;
    FILE *file = wide && MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, length) ? _wfopen(wide, L"rb") : NULL;
    free(wide);
    if (file) return file;
#endif
    return fopen(path, "rb");
}

static int fits(const Entry *entry, uint64_t size) {
    if (entry->name >= size || entry->data > size || entry->data % 8) return 0;
    double count = 1;
    for (int i = 0; i < 4; i++) count *= (double)entry->shape[i];
    return count <= (double)((size - entry->data) / 8);
}

static int sound(const Arrays *arrays) {
    uint64_t size = arrays->size, room = (size - sizeof *arrays) / sizeof(Entry);
    if (arrays->checksum != checksum(arrays->stamp, size / 8 - 1)) return 0;
    /* The file ends with a zero, so every name that starts in it ends in it. */
    if (((const char *)arrays)[size - 1] || arrays->guid >= size) return 0;
    if (arrays->array_count > room || arrays->variable_count > room - arrays->array_count) return 0;
    for (size_t i = 0; i < arrays->array_count + arrays->variable_count; i++)
        if (!fits(&arrays->entries[i], size)) return 0;
    return 1;
}

static Arrays *read_whole(FILE *file) {
    Arrays head;
    if (fread(&head, sizeof head, 1, file) != 1 || memcmp(head.stamp, STAMP, sizeof head.stamp)) return NULL;
    if (head.size % 8 || fseek(file, 0, SEEK_END)) return NULL;
    long size = ftell(file);
    if (size < 0 || (uint64_t)size != head.size || fseek(file, 0, SEEK_SET)) return NULL;
    Arrays *arrays = malloc((size_t)size);
    if (arrays && fread(arrays, (size_t)size, 1, file) == 1 && arrays->size == head.size && sound(arrays))
        return arrays;
    free(arrays);
    return NULL;
}

Arrays *arrays_read(const char *path) {
    FILE *file = open_utf8(path);
    if (!file) return NULL;
    Arrays *arrays = read_whole(file);
    fclose(file);
    return arrays;
}

void arrays_free(Arrays *arrays) { free(arrays); }

static const char *at(const Arrays *arrays, uint64_t offset) { return (const char *)arrays + offset; }

Array arrays_get(const Arrays *arrays, const char *prefix, const char *name) {
    Array array = {{0, 0, 0, 0}, 0, NULL};
    size_t length = strlen(prefix);
    for (const Entry *entry = arrays->entries; entry < arrays->entries + arrays->array_count; entry++) {
        const char *whole = at(arrays, entry->name);
        if (strncmp(whole, prefix, length) || strcmp(whole + length, name)) continue;
        array.data = (const void *)at(arrays, entry->data);
        array.size = 1;
        for (int i = 0; i < 4; i++) array.size *= array.shape[i] = (size_t)entry->shape[i];
        break;
    }
    return array;
}

size_t arrays_variable_count(const Arrays *arrays) { return (size_t)arrays->variable_count; }

const char *arrays_variable_name(const Arrays *arrays, size_t reference) {
    if (reference >= arrays->variable_count) return NULL;
    return at(arrays, arrays->entries[arrays->array_count + reference].name);
}

const char *arrays_guid(const Arrays *arrays) { return at(arrays, arrays->guid); }
