#include "text/faces.h"

#include <string.h>

const struct face *const faces[FACE_COUNT] = {&seven_face, &fourteen_face, &matrix_face};

const struct face *face_of_raw(const char *name)
{
    for (unsigned i = 0; i < FACE_COUNT; i++)
        if (strcmp(faces[i]->raw_name, name) == 0)
            return faces[i];
    return NULL;
}
