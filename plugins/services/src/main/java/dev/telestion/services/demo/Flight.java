package dev.telestion.services.demo;

/** A sounding rocket's flight: a burn, a coast to the apogee, and a descent by parachute. */
final class Flight {
  private static final double GRAVITY = 9.81;
  private static final double COUNTDOWN = 2;
  private static final double BURN = 4;
  private static final double THRUST = 55;
  private static final double SINK_RATE = 30;
  private static final double ON_THE_GROUND = 5;

  private static final double BURNOUT_VELOCITY = THRUST * BURN;
  private static final double BURNOUT_ALTITUDE = THRUST * BURN * BURN / 2;
  private static final double COAST = BURNOUT_VELOCITY / GRAVITY;
  private static final double APOGEE = BURNOUT_ALTITUDE + BURNOUT_VELOCITY * COAST / 2;
  private static final double DESCENT = APOGEE / SINK_RATE;

  /** In seconds from lift-off, metres, and metres a second. */
  record State(double time, String phase, double altitude, double velocity) {}

  private Flight() {}

  /** After the landing, the next flight begins. */
  static State after(double seconds) {
    double time = seconds % (COUNTDOWN + BURN + COAST + DESCENT + ON_THE_GROUND) - COUNTDOWN;
    double coasting = time - BURN;
    double sinking = coasting - COAST;
    if (time < 0) {
      return new State(time, "countdown", 0, 0);
    } else if (coasting < 0) {
      return new State(time, "burn", THRUST * time * time / 2, THRUST * time);
    } else if (sinking < 0) {
      double velocity = BURNOUT_VELOCITY - GRAVITY * coasting;
      double climbed = (BURNOUT_VELOCITY + velocity) / 2 * coasting;
      return new State(time, "coast", BURNOUT_ALTITUDE + climbed, velocity);
    } else if (sinking < DESCENT) {
      return new State(time, "descent", APOGEE - SINK_RATE * sinking, -SINK_RATE);
    }
    return new State(time, "landed", 0, 0);
  }
}
