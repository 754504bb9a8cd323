# A made-up satellite that bends, fires thrusters and shakes. All of these limits are ours.
- id: STR-001
  title: Margins of the rigid body
  text: Taken as rigid, the loop shall have a gain margin of 6 dB and a phase margin of 30 deg.
  source: Our limits
  claim: ours
  method: analysis
  cases:
    - {name: gain, criterion: the gain margin is at least 6 dB}
    - {name: phase, criterion: the phase margin is at least 30 deg}

- id: STR-002
  title: The wing makes that loop unstable
  text: With its wing, the same loop shall be shown to pump the wing's mode up a hundredfold within three minutes.
  source: Our limit
  claim: ours
  criterion: the peak modal energy during the last 30 s is above 10000 % of that before 30 s

- id: STR-003
  title: A notch cures it
  text: With its wing and a notch, the loop shall have those margins again, and settle within 0.01 deg in 60 s.
  source: Our limits
  claim: ours
  cases:
    - {name: gain, criterion: the gain margin is at least 6 dB}
    - {name: phase, criterion: the phase margin is at least 30 deg}
    - {name: settling, criterion: the attitude error settles within 0.01 deg in 60 s}

- id: STR-004
  title: Unloading with thrusters
  text: For an hour under a steady torque, the wheels shall stay below 80 % and the attitude within 0.1 deg, on 20 g.
  source: Our limits
  claim: ours
  cases:
    - {name: wheels, criterion: the wheel speed stays below 80 % of its limit}
    - {name: attitude, criterion: the attitude error stays below 0.1 deg}
    - {name: propellant, criterion: the propellant used stays below 20 g}

- id: STR-005
  title: Jitter
  text: With the wheels' imbalance, the attitude shall hold to 0.5 arcsec over an exposure of 0.1 s.
  source: Our limit
  claim: ours
  criterion: the RPE over 0.1 s stays below 0.5 arcsec after 20 s
