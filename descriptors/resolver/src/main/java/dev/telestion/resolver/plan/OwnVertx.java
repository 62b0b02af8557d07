package dev.telestion.resolver.plan;

import java.nio.file.Path;
import java.util.List;

/**
 * The Vert.x 5 that a service brings.
 *
 * @param entries all that the service's classes come from
 */
public record OwnVertx(String version, List<Path> entries) {}
