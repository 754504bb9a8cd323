Feature: A satellite that bends, fires thrusters and shakes

  Background:
    Given the spacecraft "winged"

  Rule: The wing

    Background:
      Given the wheels are balanced
      And it starts at [0.2, 0.2, 0.2] deg

    @REQ-STR-001
    Scenario: The PD law on a rigid body
      Given the spacecraft is rigid
      And the controller "quaternion PD"
      And the controller's "kd" is 3 N m s/rad
      When the simulation runs for 60 s
      Then the gain margin is at least 6 dB
      And the phase margin is at least 30 deg

    @REQ-STR-002
    Scenario: The PD law with the wing
      With its delay, the rate feedback comes late enough at the wing's frequency to feed it.

      Given the controller "quaternion PD"
      And the controller's "kd" is 3 N m s/rad
      When the simulation runs for 180 s
      Then the peak modal energy during the last 30 s is above 10000 % of that before 30 s
      And the report shows the body rate

    @REQ-STR-003
    Scenario: The PD law with the wing and a notch
      The wing has 1 Hz on a fixed base, and 1.46 Hz on this spacecraft.

      Given the controller "notched PD"
      And the controller's "kd" is 3 N m s/rad
      And the controller's "notch frequency" is 1.46 Hz
      When the simulation runs for 180 s
      Then the gain margin is at least 6 dB
      And the phase margin is at least 30 deg
      And the attitude error settles within 0.01 deg in 60 s

  Rule: Thrusters and wheels

    @REQ-STR-004
    Scenario: Thrusters unload the wheels
      Given the wheels are balanced
      And the controller "thruster unloading"
      And the controller's "kp" is 0.3 N m/rad
      And an inertial torque of [0.2, 0.3, -0.1] mN m
      When the simulation runs for 1 h
      Then the wheel speed stays below 80 % of its limit
      And the attitude error stays below 0.1 deg
      And the propellant used stays below 20 g
      And the report shows the velocity change

    @REQ-STR-005
    Scenario: The wheels shake it
      Given the controller "notched PD"
      And the controller's "kd" is 3 N m s/rad
      And the controller's "notch frequency" is 1.46 Hz
      When the simulation runs for 30 s
      # slewcheck: accept unearned: it is about the wheels' imbalance, which shakes it with or without control
      Then the RPE over 0.1 s stays below 0.5 arcsec after 20 s
