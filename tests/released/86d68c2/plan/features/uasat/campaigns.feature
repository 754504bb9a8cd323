Feature: UASat's pass under model errors
  The paper flies one set of errors, and states how large they are. Here the spacecraft starts as its
  controller believes it to be, and each error is drawn from the whole of its stated range.

  Background:
    Given the spacecraft "uasat"
    And the controller "geometric"
    And it tracks a ground station at 32.19581 deg north, 110.89171 deg west, overhead at 662 s
    And these values:
      | field                        | value                                              |
      | spacecraft.inertia           | [[2.66, 0, 0], [0, 2.66, 0], [0, 0, 2.263]] kg m^2 |
      | spacecraft.wheels[1].axis    | [0, 0, -1]                                         |
      | spacecraft.wheels[2].axis    | [0, -0.9428, 0.3333]                               |
      | spacecraft.wheels[3].axis    | [0.8165, 0.4714, 0.3333]                           |
      | spacecraft.wheels[4].axis    | [-0.8165, 0.4714, 0.3333]                          |
      | spacecraft.wheels[*].inertia | 0.6452e-3 kg m^2                                   |
    And these dispersions:
      | field                                 | distribution                                      |
      | reference.roll                        | uniform between 0 and 360 deg                     |
      | spacecraft.inertia                    | uniform within 5 %                                |
      | spacecraft.inertia                    | tilted by up to 4 deg                             |
      | spacecraft.wheels[*].axis             | tilted by up to 3.85 deg                          |
      | spacecraft.wheels[*].inertia          | uniform within 4 %                                |
      | spacecraft.wheels[*].torque_gain      | uniform between 0.91 and 1.09                     |
      | spacecraft.wheels[*].coulomb_friction | uniform between 0.2747 and 0.3195 mN m            |
      | spacecraft.wheels[*].viscous_friction | uniform between 0.3131e-6 and 0.3827e-6 N m s/rad |

  @REQ-UAS-030 @REQ-UAS-031
  Scenario: Passes at any roll
    When the campaign runs for 1324 s
    Then the pointing error stays below 1 deg in 99.73 % of runs with 90 % confidence
    And no wheel speed crosses zero in 99.73 % of runs with 90 % confidence

  @REQ-UAS-032
  Scenario: Passes in which a wheel fails
    The time that it takes to notice the failure is assumed.

    Given wheel 1 loses power at 662 s, and the controller is told after 5 s
    And these dispersions:
      | field           | distribution                  |
      | faults[1].wheel | one of 1, 2, 3 or 4           |
      | faults[1].time  | uniform between 560 and 760 s |
    When the campaign runs for 1324 s
    Then the pointing error stays below 1 deg in 99 % of runs with 90 % confidence

  @REQ-UAS-033
  Scenario: Margins under model errors
    When the campaign runs for 100 s
    Then the phase margin is at least 30 deg in 95 % of runs with 90 % confidence
