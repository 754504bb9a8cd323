/* The step, and what the ground can send. */
#include <string.h>

#include "adcs.h"

void adcs_start(adcs *a)
{
    *a = (adcs){.parameters = {.wait_time = 1800, .coil_polarity = {1, 1, 1}}};
    a->parameters.fdir_enabled = true;
    a->estimate.attitude.w = 1;
}

void adcs_step(adcs *a, const adcs_raw *raw)
{
    read_sensors(a, raw);
    navigate(a, raw);
    estimate(a);
    watch_wheels(a, raw);
    choose_mode(a, raw);
    control(a, raw);
}

bool adcs_command(adcs *a, const char *name, const float *arguments, int count)
{
    if (!strcmp(name, "go to nadir") && count == 0) {
        a->mode.asked = NADIR;
    } else if (!strcmp(name, "go to safe") && count == 0) {
        a->mode.asked = SAFE;
    } else if (!strcmp(name, "track") && count == 2) {
        a->mode.target = surface_point(arguments[0], arguments[1]);
        a->mode.asked = TARGET;
    } else {
        return false;
    }
    return true;
}

bool adcs_set_parameter(adcs *a, const char *name, float value)
{
    if (!strcmp(name, "wait time"))
        a->parameters.wait_time = value;
    else if (!strcmp(name, "fdir enabled"))
        a->parameters.fdir_enabled = value != 0;
    else if (!strcmp(name, "x coil polarity"))
        a->parameters.coil_polarity.x = value;
    else if (!strcmp(name, "y coil polarity"))
        a->parameters.coil_polarity.y = value;
    else if (!strcmp(name, "z coil polarity"))
        a->parameters.coil_polarity.z = value;
    else
        return false;
    return true;
}
