package dev.telestion.deploy.process;

/**
 * All that a member's own JVM needs to know. It travels over the socket, since it holds secrets.
 *
 * @param config as JSON
 * @param station what {@link ProcessLauncher} supplies
 */
public record ProcessSetup(
    String name, String identifier, PortableVerticle verticle, String config, Record station) {}
