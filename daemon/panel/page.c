#include "panel/page.h"

#include <errno.h>

#include "base/utf8.h"
#include "ini/names.h"

int page_check_name(const char *name, struct cause *cause)
{
    if (!is_fit_name(name))
        return refuse(cause, "the page name \"%.*s\" is unfit for a topic; " NAME_RULE,
                      utf8_fit(name, 80), name);
    return 0;
}

int page_request_read(struct page_request *request, const json_t *object, unsigned width,
                      struct cause *cause)
{
    struct field duration = field_of(object, "duration"), lifetime = field_of(object, "lifetime");
    if (content_from_json(&request->content, object, width, cause) < 0 ||
        field_duration(duration, MIN_DURATION, MAX_DURATION, &request->duration, cause) < 0 ||
        field_duration(lifetime, 0, MAX_DURATION, &request->lifetime, cause) < 0)
        return -EINVAL;
    return field_int(field_of(object, "priority"), -MAX_PRIORITY, MAX_PRIORITY, &request->priority,
                     cause);
}

json_t *page_request_json(const struct page_request *request)
{
    json_t *object = content_json(&request->content);
    json_object_set_new(object, "duration", duration_json(request->duration));
    json_object_set_new(object, "priority", json_integer(request->priority));
    if (request->lifetime != DEFAULT_LIFETIME)
        json_object_set_new(object, "lifetime", duration_json(request->lifetime));
    return object;
}
