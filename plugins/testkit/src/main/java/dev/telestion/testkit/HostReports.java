package dev.telestion.testkit;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** What the members of one deployment have told their hosts. */
final class HostReports {
  final Queue<String> errors = new ConcurrentLinkedQueue<>();
  final AtomicLong drops = new AtomicLong();
  final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  final CompletableFuture<Boolean> finish = new CompletableFuture<>();
}
