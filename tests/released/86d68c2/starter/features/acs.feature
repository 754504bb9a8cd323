# `slewcheck steps` lists the sentences and signals that you can use.
Feature: Attitude control

  Background:
    Given the spacecraft "cubesat"
    And the controller "controller/pd.py:PD"

  @REQ-ACS-001 @REQ-ACS-002
  Scenario: Slew to a target
    Given it starts at [0, 0, 0] deg
    And it points at [20, -20, 20] deg
    # The run below is nominal. `slewcheck falsify ACS-001` searches these ranges for one that fails.
    And these ranges:
      | field                            | range            |
      | spacecraft.inertia               | within 10 %      |
      | spacecraft.wheels[*].torque_gain | within 10 %      |
      | initial.rate                     | within 0.5 deg/s |
    When the simulation runs for 60 s
    Then the attitude error settles within 0.5 deg in 30 s
    And the commanded wheel torque stays below 3 mN m

  @REQ-ACS-003 @REQ-ACS-004
  Scenario: Hold nadir
    Given it points at the nadir
    And it starts at [5, 5, 5] deg from the reference
    When the simulation runs for 5 min
    Then the pointing error stays below 0.02 deg after 60 s
    # Margins are those of the code above, at the end of the run.
    And the gain margin is at least 6 dB
    And the phase margin is at least 30 deg

  @REQ-ACS-005
  Scenario: Acquire nadir from anywhere near
    Given it points at the nadir
    And these dispersions:
      | field                     | distribution           |
      | initial.attitude          | tilted by up to 30 deg |
      | spacecraft.inertia        | uniform within 10 %    |
      | spacecraft.wheels[*].axis | tilted by up to 2 deg  |
    # slewcheck works out the number of runs: here 45.
    When the campaign runs for 60 s
    Then the attitude error settles within 0.5 deg in 45 s in 95 % of runs with 90 % confidence
