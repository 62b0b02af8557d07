package dev.telestion.launcher.member.five;

import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.eventbus.Message;
import io.vertx.core.spi.tracing.SpanKind;
import io.vertx.core.spi.tracing.TagExtractor;
import io.vertx.core.spi.tracing.VertxTracer;
import io.vertx.core.tracing.TracingPolicy;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Hears of the exceptions in the consumers of the event bus. Vert.x 5.2 catches those, and tells
 * nobody but a tracer, so a decoder could fail at every frame without a sign.
 */
record HandlerFailures(Handler<Throwable> report) implements VertxTracer<Object, Object> {
  /** The end of a request's handler is not traced. */
  @Override
  public <R> @Nullable Object receiveRequest(
      Context context,
      SpanKind kind,
      TracingPolicy policy,
      R request,
      String operation,
      Iterable<Map.Entry<String, String>> headers,
      TagExtractor<R> tags) {
    return request instanceof Message<?> message && message.replyAddress() == null ? this : null;
  }

  @Override
  public <R> void sendResponse(
      Context context,
      @Nullable R response,
      @Nullable Object trace,
      @Nullable Throwable failure,
      TagExtractor<R> tags) {
    if (trace != null && failure != null) {
      report.handle(failure);
    }
  }
}
