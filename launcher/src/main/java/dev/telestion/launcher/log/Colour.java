package dev.telestion.launcher.log;

public enum Colour {
  RED(31),
  GREEN(32),
  YELLOW(33),
  BOLD(1),
  FAINT(2);

  private final int code;

  Colour(int code) {
    this.code = code;
  }

  public String paint(String text) {
    return "\033[" + code + "m" + text + "\033[0m";
  }
}
