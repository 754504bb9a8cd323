/* Where to point: the camera, +z, at the geodetic nadir or the target, and +x as near the velocity as that allows. */
#include "adcs.h"

/* From a frame's axes, by the largest of the quaternion's four parts. */
static quat from_axes(vec x, vec y, vec z)
{
    vec skew = {y.z - z.y, z.x - x.z, x.y - y.x};
    const quat scaled[4] = {
        {1 + x.x + y.y + z.z, skew},
        {skew.x, {1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z}},
        {skew.y, {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y}},
        {skew.z, {z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z}},
    };
    const float own[4] = {scaled[0].w, scaled[1].v.x, scaled[2].v.y, scaled[3].v.z};
    int best = 0;
    for (int i = 1; i < 4; i++)
        best = own[i] > own[best] ? i : best;
    return normalised(scaled[best]);
}

reference guide(const adcs *a)
{
    bool tracking = a->mode.now == TARGET;
    vec aim = tracking ? target_position(a) : below(a->orbit.position);
    vec sliding = {0, 0, -EARTH_E2 * EARTH_RADIUS * a->orbit.velocity.z / norm(a->orbit.position)}; /* of `below` */
    vec sight = sub(aim, a->orbit.position), drift = sub(tracking ? cross(EARTH_SPIN, aim) : sliding, a->orbit.velocity);
    vec z = unit(sight), y = unit(cross(z, a->orbit.velocity));
    return (reference){from_axes(cross(y, z), y, z), scale(1 / norm(sight), cross(z, drift))};
}
