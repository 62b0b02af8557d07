package dev.telestion.config;

/** A command-line value in a layer: it takes the type of what it overrides, else it is a string. */
record Untyped(String text) {}
