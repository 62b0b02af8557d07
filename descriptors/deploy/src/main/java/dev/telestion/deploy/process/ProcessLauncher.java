package dev.telestion.deploy.process;

import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/**
 * How to start a member's JVM.
 *
 * @param script the installation's start script
 * @param station what the process needs to know of the launcher. It travels over the socket.
 */
public record ProcessLauncher(
    Supplier<Path> script, Map<String, String> environment, Supplier<JsonObject> station) {}
