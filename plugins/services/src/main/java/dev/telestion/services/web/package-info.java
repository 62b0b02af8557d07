/** Serves a folder, such as a dashboard. */
@NullMarked
package dev.telestion.services.web;

import org.jspecify.annotations.NullMarked;
