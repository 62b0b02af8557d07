package dev.telestion.api;

/** The configuration of a service that has none. */
public record NoConfiguration() implements TelestionConfiguration {}
