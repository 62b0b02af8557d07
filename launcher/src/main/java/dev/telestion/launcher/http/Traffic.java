package dev.telestion.launcher.http;

import java.util.concurrent.atomic.LongAdder;

/** What is counted for one event-bus address. Safe for use by any thread. */
final class Traffic {
  final String label;
  final LongAdder messages = new LongAdder();
  final LongAdder unheard = new LongAdder();
  final LongAdder discarded = new LongAdder();
  final LongAdder failedRequests = new LongAdder();
  final LongAdder consumers = new LongAdder();

  Traffic(String label) {
    this.label = label;
  }
}
