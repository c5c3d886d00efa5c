/* Saved states of an instance, and their bytes. Each function returns a status, and takes null pointers. */
#ifndef HYDROFLEX_STATE_H
#define HYDROFLEX_STATE_H

#include "instance.h"

/* A state that `handle` points to already is replaced. */
int state_get(Instance *instance, void **handle);
int state_set(Instance *instance, const void *handle);
int state_free(Instance *instance, void **handle);
int state_serialized_size(Instance *instance, const void *handle, size_t *size);
int state_serialize(Instance *instance, const void *handle, void *bytes, size_t size);
/* Masters pass a `handle` that they have not initialized, so what it points to is never read. */
int state_deserialize(Instance *instance, const void *bytes, size_t size, void **handle);

#endif
