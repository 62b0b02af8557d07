package dev.telestion.launcher.systemd;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The paths that a unit needs, and the settings that let it reach them. */
public final class Sandbox {
  /** What ProtectHome and PrivateTmp hide. */
  private static final List<String> HIDDEN =
      List.of("/home", "/root", "/run/user", "/tmp", "/var/tmp");

  /**
   * The group decides which devices open. A list would miss the ports of many boards, and systemd
   * resolves it at the start, when a device may be unplugged and its driver not loaded.
   */
  static final List<String> SERIAL_DEVICES =
      List.of("DevicePolicy=closed", "DeviceAllow=char-* rw", "SupplementaryGroups=dialout");

  private final Set<Path> readable = new TreeSet<>();
  private final Set<Path> writable = new TreeSet<>();

  private final Set<Path> devices = new TreeSet<>();

  void useSerialDevice(Path device) {
    devices.add(device.toAbsolutePath().normalize());
    if (!device.startsWith("/dev")) {
      read(requireNonNull(device.toAbsolutePath().getParent()));
    }
  }

  public void read(Path path) {
    readable.add(path.toAbsolutePath().normalize());
    try {
      // A link is of no use if its target is hidden.
      readable.add(path.toRealPath());
    } catch (IOException missing) {
      readable.remove(path.toAbsolutePath().normalize());
    }
  }

  public void write(Path folder) {
    writable.add(folder.toAbsolutePath().normalize());
  }

  /** The paths that a user whom systemd makes up could not use. */
  List<Path> privatePaths() {
    List<Path> paths = new ArrayList<>(writable);
    readable.stream().filter(path -> !isReadableByAll(path)).forEach(paths::add);
    return paths;
  }

  List<Path> missingFolders() {
    return writable.stream().filter(Files::notExists).toList();
  }

  List<String> settings() {
    List<String> settings =
        new ArrayList<>(devices.isEmpty() ? List.of("PrivateDevices=yes") : SERIAL_DEVICES);
    devices.stream()
        .flatMap(device -> groupOf(device).stream())
        .distinct()
        .forEach(group -> settings.add("SupplementaryGroups=" + group));
    for (Path path : readable) {
      boolean covered =
          readable.stream()
              .anyMatch(other -> isHidden(other) && !other.equals(path) && path.startsWith(other));
      if (isHidden(path) && !covered && !writable.contains(path)) {
        settings.add("BindReadOnlyPaths=" + UnitSyntax.mount(path));
      }
    }
    for (Path folder : writable) {
      settings.add(
          (isHidden(folder) ? "BindPaths=" : "ReadWritePaths=") + UnitSyntax.mount(folder));
    }
    return settings;
  }

  /** Some ports belong to another group than dialout, such as uucp or plugdev. */
  private static Optional<String> groupOf(Path device) {
    try {
      return Optional.of(Files.readAttributes(device, PosixFileAttributes.class).group().getName())
          .filter(group -> device.startsWith("/dev") && group.matches("uucp|plugdev|serial|tty"));
    } catch (IOException unplugged) {
      return Optional.empty();
    }
  }

  private static boolean isHidden(Path path) {
    return HIDDEN.stream().anyMatch(path::startsWith);
  }

  private static boolean isReadableByAll(Path path) {
    try {
      return Files.getPosixFilePermissions(path).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException e) {
      return false;
    }
  }
}
