package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.common.HiddenField;
import io.vertx.config.impl.spi.HttpConfigStore;
import io.vertx.config.spi.ConfigStore;
import io.vertx.config.spi.ConfigStoreFactory;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.json.JsonObject;

/** vertx-config's {@code http} store, which by itself takes an error's body for configuration. */
public final class CheckedHttpStores implements ConfigStoreFactory {
  @Override
  public String name() {
    return StoreReader.OURS + "http";
  }

  @Override
  public ConfigStore create(Vertx vertx, JsonObject configuration) {
    if (configuration.getString("host") == null) {
      throw new BadInputException("its \"config\" needs a \"host\".");
    }
    return new HttpConfigStore(vertx, configuration) {
      @Override
      public Future<Buffer> get() {
        HttpClient client = HiddenField.of(HttpConfigStore.class, "client").get(this);
        RequestOptions options = HiddenField.of(HttpConfigStore.class, "requestOptions").get(this);
        return client
            .request(options)
            .compose(request -> request.send().compose(CheckedHttpStores::bodyOf));
      }
    };
  }

  private static Future<Buffer> bodyOf(HttpClientResponse response) {
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    if (response.statusCode() / 100 != 2) {
      whole.fail(new BadInputException("the host answered " + response.statusCode() + "."));
    }
    // One part beyond the limit is enough for the format to refuse it.
    response
        .handler(
            part -> {
              if (!whole.future().isComplete()
                  && body.appendBuffer(part).length() > CarefulFormat.MOST_BYTES) {
                whole.complete(body);
              }
            })
        .exceptionHandler(whole::tryFail)
        .endHandler(end -> whole.tryComplete(body));
    return whole.future();
  }
}
