/* The model's arrays, as the FMU's resources hold them. */
#ifndef HYDROFLEX_ARRAYS_H
#define HYDROFLEX_ARRAYS_H

#include <stddef.h>

/* Doubles in C order. A complex array has a last dimension of 2. Dimensions past the rank are 1. */
typedef struct {
    size_t shape[4], size;
    const double *data;
} Array;

typedef struct Arrays Arrays;

/* NULL if the file is missing or damaged, or there is no memory. `path` is UTF-8. */
Arrays *arrays_read(const char *path);
void arrays_free(Arrays *arrays);

/* The array called `prefix` followed by `name`. One that is absent has no data and a size of 0. */
Array arrays_get(const Arrays *arrays, const char *prefix, const char *name);
size_t arrays_variable_count(const Arrays *arrays);
const char *arrays_variable_name(const Arrays *arrays, size_t reference);
const char *arrays_guid(const Arrays *arrays);

#endif
