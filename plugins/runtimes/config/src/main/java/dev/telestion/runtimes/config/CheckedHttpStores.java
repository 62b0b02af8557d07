package dev.telestion.runtimes.config;

import dev.telestion.archives.transport.CertificateAuthorities;
import dev.telestion.common.BadInputException;
import dev.telestion.common.vertx.NamingTls;
import io.vertx.config.spi.ConfigStore;
import io.vertx.config.spi.ConfigStoreFactory;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.TrustOptions;
import java.nio.file.Path;
import java.util.List;

/**
 * The {@code http} store, with vertx-config's settings. That one takes an error's body for
 * configuration.
 */
public final class CheckedHttpStores implements ConfigStoreFactory {
  /** The key under which it gets the files of --ca-cert. */
  static final String CA_CERTIFICATES = "telestionCaCertificates";

  @Override
  public String name() {
    return StoreReader.OURS + "http";
  }

  @Override
  public ConfigStore create(Vertx vertx, JsonObject configuration) {
    if (configuration.getString("host") == null) {
      throw new BadInputException("its \"config\" needs a \"host\".");
    }
    HttpClientOptions settings = new HttpClientOptions(configuration);
    List<Path> authorities =
        configuration.getJsonArray(CA_CERTIFICATES, new JsonArray()).stream()
            .map(file -> Path.of(file.toString()))
            .toList();
    if (!authorities.isEmpty() && settings.getTrustOptions() == null) {
      settings.setTrustOptions(TrustOptions.wrap(CertificateAuthorities.of(authorities)));
    }
    if (settings.getSslEngineOptions() == null) {
      settings.setSslEngineOptions(new NamingTls());
    }
    HttpClient client = vertx.createHttpClient(settings);
    RequestOptions options =
        new RequestOptions()
            .setHost(configuration.getString("host"))
            .setPort(configuration.getInteger("port", 80))
            .setURI(configuration.getString("path", "/"))
            .setTimeout(configuration.getLong("timeout", 3000L))
            .setFollowRedirects(configuration.getBoolean("followRedirects", false));
    configuration.getJsonObject("headers", new JsonObject()).stream()
        .filter(header -> header.getValue() != null)
        .forEach(header -> options.addHeader(header.getKey(), String.valueOf(header.getValue())));
    return new ConfigStore() {
      @Override
      public Future<Buffer> get() {
        return client
            .request(options)
            .compose(request -> request.send().compose(CheckedHttpStores::bodyOf));
      }

      @Override
      public Future<Void> close() {
        return client.close();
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
