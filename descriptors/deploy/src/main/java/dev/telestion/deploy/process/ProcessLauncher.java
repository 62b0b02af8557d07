package dev.telestion.deploy.process;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/**
 * How to start a member's JVM.
 *
 * @param script the installation's start script
 * @param station the launcher's settings, as far as the process needs them
 * @param stationVariables what each child gets, programs too, in order to find its station
 */
public record ProcessLauncher(
    Supplier<Path> script,
    Map<String, String> environment,
    Supplier<Record> station,
    Supplier<Map<String, String>> stationVariables) {}
