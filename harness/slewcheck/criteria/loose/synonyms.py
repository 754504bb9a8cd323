"""Ordinary words, and the plain words of grammar.lark for it."""

_VERBS = {
    "is": "be, are, has been, have been, equals, equal, is equal to, be equal to, reads, lies, lie",
    "stays": "stay, remains, remain, is kept, be kept, are kept, is held, be held, are held, is maintained, "
    "be maintained, are maintained, holds at, keeps, keep, lasts",
    "stays at most": "is limited to, be limited to, are limited to, is bounded by, be bounded by",
    "is within": "points within, point within, points to within, point to within, is known to, be known to, "
    "is known to within, be known to within, faces within, face within",
    "aims": "points at, point at, points to, point to, points toward, points towards, points along, faces, face, "
    "is aligned with, be aligned with, stays aligned with, remains aligned with, is pointed at, be pointed at, tracks",
    "is at least": "points at least, point at least",
    "is above": "points more than, point more than",
    "exceeds": "exceed, goes beyond, go beyond, surpasses",
    "rises": "rise, increases, increase, climbs, climb, grows, grow",
    "rises above": "goes above, go above, goes over, go over, gets above, crosses above",
    "falls": "fall, drops, drop, is reduced, be reduced, are reduced, is brought, be brought, is damped, be damped, "
    "reduces, slows, decays, decay, dips, dip",
    "falls below": "goes below, go below, gets below, get below, decreases below, decrease below, crosses below, "
    "decreases to below, decreases to less than",
    "falls to": "decreases to, decrease to",
    "decreases": "decrease, decreases monotonically",
    "becomes": "become, comes, come, gets, goes, turns",
    "becomes within": "gets to within",
    "recovers": "recover, returns, return, is back, be back, are back, comes back, come back",
    "recovers within": "returns to within, return to within",
    "recovers below": "returns to below, return to below, returns to less than, return to less than",
    "recovers above": "returns to above, return to above, returns to more than, return to more than",
    "changes from": "goes from, go from",
    "changes to": "change to, is set to, be set to",
    "changes": "change, toggles, toggle, transitions, switches",
    "enters": "enter, entering, entered, has entered, entry into, entry to, switches to, switch to, switching to, "
    "transitions to, transition to, transitioning to, goes to, go to, goes into, go into, returns to, return to, "
    "falls back to, fall back to, reverts to, switches into, transitions into, re-enters",
    "leaves": "is left, is exited, leave, leaving, exits, exit, exiting, exit from, exits from",
    "reaches": "reach, reaching, achieves, achieve, attains, attain",
    "settles": "settle, converges, converge, has settled, stabilises, stabilizes, stabilise, stabilize",
    "crosses": "cross",
    "crosses zero": "passes through zero, pass through zero, changes sign, change sign, reverses",
    "saturates": "saturate, reaches saturation, reach saturation",
    "through": "goes through, go through, steps through, step through, passes through, pass through, "
    "progresses through, cycles through, transitions through, follows, follow, visits, visit",
    "ends": "end up, ends up, finishes",
    "fails": "fail, failure, has failed, loses power, seizes, drops out, dropout, sticks",
    "fault comes": "fault occurs, failure occurs, fault happens, fault is injected, fault comes",
    "agrees": "agree",
}
_COMPARISONS = {
    "below": "less than, smaller than, lower than, fewer than, shorter than, closer than, under, beneath, <",
    "above": "greater than, more than, higher than, larger than, longer than, bigger than, further than, "
    "farther than, in excess of, >",
    "at most": "no more than, not more than, no greater than, not greater than, no higher than, no larger than, "
    "no longer than, less than or equal to, equal to or less than, at or below, <=, ≤",
    "at least": "no less than, not less than, no lower than, no fewer than, no shorter than, no closer than, "
    "greater than or equal to, equal to or greater than, at or above, >=, ≥",
    "up_to": "up to",
    "or_less": "or less, or lower, or below, or smaller, or fewer",
    "or_more": "or more, or higher, or above, or greater, or longer",
    "within": "inside",
    "from": "away from, off, clear of, starting, starting from, starting at, beginning",
    "by": "no later than, not later than",
    "not": "cannot",
}
_LINKS = {
    "": "the, a, an, does, do, automatically, autonomously, its, either, onward, onwards, t =",
    "of_limit": "of its maximum, of its limit, of its capacity, of the maximum, of the limit, of capacity, of maximum, "
    "of saturation, of the wheel capacity, of its maximum speed, of the maximum speed, of their capacity",
    "it": "spacecraft, satellite, cubesat, vehicle, controller, adcs, aocs, acs, system, flight software, software",
    "signal": "controller's, controller's signal, flag, signals",
    "mode": "modes, adcs mode, control mode, flight mode, operating mode, controller's mode, controller mode, "
    "spacecraft mode, spacecraft's mode",
    "whenever": "when, if, any time, as soon as",
    "everytime": "each time, every time",
    "while": "as long as, during which, in which, for which",
    "unless": "except while, except when",
    "after": "following",
    "on": "upon",
    "until": "till, up to the next time that",
    "before": "prior to",
    "during": "throughout",
    "then": "and then, followed by, ->, →",
    "in order": "in that order, in this order, in sequence, in turn",
    "each": "every",
    "always": "at all times, all the time, at any time, throughout the run, throughout the simulation, "
    "over the whole run, for the whole run, during the whole run, for the entire run, over the entire run, "
    "over the run, during the run, throughout the mission",
    "sometime": "at some time, at some point",
    "continuously": "at a time, at a stretch, in a row, without a break, without interruption, consecutively",
    "in_total": "in total, altogether, cumulative",
    "for_good": "and stays there, and remains there, and stay there, and remain there, and stays so, for good",
    "at end": "at the end, at the end of the run, at the end of the simulation, by the end of the run",
    "at end of each window": "at the end of each window",
    "true": "firing, set, raised, asserted, active, enabled",
    "false": "idle, clear, cleared, inactive, disabled",
    "is false": "is off, be off, are off, is low",
    "runs": "run, trials, trial, cases, monte carlo runs, monte carlo run, monte carlo trials, monte carlo cases, "
    "random trials, simulations",
    "window": "windows, interval, period, time window",
    "axis": "axes, three axes, body axes, body axis",
    "about": "around",
    "wheel": "wheels, reaction wheel, reaction wheels",
    "vector": "direction, line",
    "start": "deployment, separation, release, ejection, power-on, start-up, startup, start of the run, "
    "start of the simulation, run starts, launcher separation",
    "fault": "faults, anomaly, fault injection",
    "slew": "slews, manoeuvre, maneuver, manoeuvres, maneuvers",
    "slew begins": "slew command, step, start of the slew, start of a slew, slew starts",
    "each slew begins": "start of each slew",
    "slew ends": "end of the slew, end of a slew, slew completes, slew is complete, slew completion, slew end",
    "each slew ends": "end of each slew, end of every slew",
    "during slewing": "during the slew, during a slew, during slews, during the manoeuvre, during the maneuver, "
    "while slewing, during any slew, throughout the slew",
    "during each slewing": "during each slew, during every slew",
    "is in slewing": "is slewing",
    "is not in slewing": "is not slewing",
    "outside slewing": "outside slews, outside of slews, between slews",
    "slewing": "under way",
    "magnetorquers": "coils, magnetic torquers, torque rods",
    "is true": "fire, fires, is on, be on, are on, is high",
    "stays false": "stay off, stays off, remain off, remains off",
    "becomes true": "turn on, turns on",
    "becomes false": "turn off, turns off",
    "ascension": "right ascension, ra",
    "declination": "dec",
    "in each window": "taking each period separately",
    "in all window together": "taking all periods together",
    "after each_time": "after each time that, after each time, after every time",
    "all wheel": "all wheels at once",
    "all axis": "all axes at once",
    "reference changes": "change of reference, reference change, change of the reference, target changes",
    "eclipse": "eclipses, shadow, earth's shadow, umbra",
    "sunlight": "daylight, sunshine",
    "in sunlight": "sunlit, illuminated",
    "enters eclipse": "eclipse entry, sunset, eclipse begins, eclipse starts, start of eclipse",
    "leaves eclipse": "eclipse exit, sunrise, eclipse ends, end of eclipse, enters sunlight, entering sunlight",
    "( enters eclipse or leaves eclipse )": "eclipse entry or exit, eclipse exit or entry, eclipse entry and exit, "
    "eclipse transition, enters or leaves eclipse, entering or leaving eclipse, enters or exits eclipse",
    "time until": "time to, time taken until, time taken to",
}
_MEASURES = {
    "peak": "maximum absolute",
    "highest": "maximum, max, largest, greatest",
    "worst": "worst-case",
    "worst time": "worst time",
    "minimum": "min, lowest, smallest",
    "mean": "average, avg, time-averaged, averaged",
    "rms": "root mean square, root-mean-square",
    "deviation": "standard deviation, std",
    "span": "peak-to-peak, peak to peak",
    "magnitude": "absolute value, absolute, norm",
    "derivative": "rate of change, time derivative",
    "band": "frequency band, frequency range, at frequencies",
    "integral of <power>": "energy, energy used, energy consumption, total energy",
    "#MPE over {1 orbit} of": "orbit-average, orbit average, orbit-averaged, orbit averaged",
    "#APE": "ape, absolute performance error, absolute pointing error",
    "#AKE": "ake, absolute knowledge error",
    "#MPE": "mpe, mean performance error",
    "#RPE": "rpe, relative performance error, relative pointing error",
    "#PDE": "pde, performance drift error, pointing drift error",
    "#PRE": "pre, performance reproducibility error",
    "#KRE": "kre, knowledge reproducibility error",
    "#MKE": "mke",
    "#RKE": "rke, relative knowledge error",
    "#KDE": "kde, knowledge drift error",
}
_SIGNALS = {
    "<body rate>": "angular velocity, angular velocities, angular rate, angular rates, angular speed, "
    "rotational velocity, rotational speed, rotation rate, "
    "rotational rate, tumble rate, tumbling rate, body angular velocity, body angular rate, rate, rates, slew rate, "
    "total body rate, total angular rate, total angular velocity, spacecraft angular velocity, spacecraft angular rate",
    "<body rate> about @x": "roll rate",
    "<body rate> about @y": "pitch rate",
    "<body rate> about @z": "yaw rate",
    "derivative of <body rate>": "angular acceleration, body angular acceleration",
    "decay rate": "decay rate",
    "<rate error>": "angular rate error, angular velocity error, body rate error",
    "<attitude error>": "attitude control error, attitude tracking error, control error",
    "<pointing error>": "boresight error, boresight pointing error, cross-boresight error, half-cone pointing error, "
    "pointing error half-cone",
    "<knowledge error>": "attitude knowledge error, attitude knowledge, pointing knowledge, pointing knowledge error, "
    "attitude determination error, determination error, estimation error, attitude estimation error",
    "<roll error> and <pitch error>": "roll and pitch errors, roll and pitch error, pitch and roll errors",
    "<pitch error> and <yaw error>": "pitch and yaw errors, pitch and yaw error",
    "<roll error> and <yaw error>": "roll and yaw errors, roll and yaw error",
    "<attitude error> on each axis": "roll pitch and yaw errors, roll pitch also yaw errors",
    "<wheel speed>": "reaction wheel speed, reaction wheel speeds",
    "<wheel torque>": "reaction wheel torque, reaction wheel torques",
    "<wheel momentum>": "reaction wheel momentum",
    "<commanded wheel torque>": "wheel torque command, wheel torque demand, demanded wheel torque",
    "<total momentum>": "total angular momentum, angular momentum, system momentum, momentum",
    "<dipole>": "dipole moment, magnetic dipole, magnetic moment, magnetorquer dipole, magnetic dipole moment",
    "<commanded dipole>": "commanded dipole moment, commanded magnetic dipole, dipole command",
    "<position error>": "navigation error, position knowledge error, position knowledge, orbit knowledge error",
    "<velocity change>": "delta-v, delta v, δv, delivered velocity change, delivered delta-v, total delta-v, "
    "total velocity change",
    "<propellant used>": "propellant consumption, propellant consumed, fuel used, fuel consumption",
    "<propellant left>": "remaining propellant, propellant remaining, remaining fuel",
    "<generated power>": "power generated, solar power, power generation, array power",
    "<power>": "power consumption, power draw, adcs power, total power, adcs power consumption",
    "<magnetic field>": "field, local magnetic field, geomagnetic field, local field, earth's magnetic field",
    "<velocity>": "ram, ram direction, orbital velocity, flight direction",
    "boresight": "line of sight, optical axis",
    "estimate": "estimated attitude, onboard attitude",
    "truth": "true attitude",
    "limb": "earth's limb, earth limb, horizon, earth's horizon, limb of the earth",
    "tracked_satellite": "tracked satellite, target satellite, other satellite",
    "geocentre": "earth's centre, earth's center, earth centre, earth center, centre of the earth, center of the earth",
    "station": "ground station",
    "major axis": "major principal axis, axis of greatest inertia",
    "minor axis": "minor principal axis, axis of least inertia",
    "@x": "roll axis",
    "@y": "pitch axis",
    "@z": "yaw axis",
    "about @x": "in roll, about roll",
    "about @y": "in pitch, about pitch",
    "about @z": "in yaw, about yaw",
    "about @x and @y": "in roll and pitch, in pitch and roll",
    "about @x and @z": "in roll and yaw, in yaw and roll",
    "about @y and @z": "in pitch and yaw, in yaw and pitch",
}

PLAIN = {
    tuple(phrase.split()): plain
    for table in (_VERBS, _COMPARISONS, _LINKS, _MEASURES, _SIGNALS)
    for plain, phrases in table.items()
    for phrase in phrases.split(", ")
}
for _what in ("speed", "torque", "momentum"):  # as in "the speed of each wheel"
    for _which in ((), ("each",), ("every",), ("any",), ("all",), ("a",), ("the",)):
        for _wheel in (("wheel",), ("wheels",), ("reaction", "wheel"), ("reaction", "wheels")):
            _part = "of wheel" if not _which else "of any wheel" if _which[0] in ("any", "a") else ""
            PLAIN[_what, "of", *_which, *_wheel] = f"<wheel {_what}> {_part}"
NUMBERS = {
    word: str(n)
    for n, word in enumerate(("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"), 1)
}
TIME_UNITS = ("second", "minute", "hour", "day", "week", "orbit")
