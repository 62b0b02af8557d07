package dev.telestion.api;

/** May mark a record as a service's configuration. Any record will do without it. */
public interface TelestionConfiguration extends JsonMessage {}
