package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonText;
import dev.telestion.config.Secrets;
import dev.telestion.resolver.spi.ConfigRuntime;
import io.vertx.config.ConfigRetriever;
import io.vertx.config.ConfigRetrieverOptions;
import io.vertx.config.ConfigStoreOptions;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Reads one store through vertx-config, with our careful formats in place of its three. */
public final class StoreReader implements ConfigRuntime {
  static final String OURS = "telestion-";
  private static final Set<String> CAREFUL = Set.of("json", "yaml", "properties");
  private static final int PATIENCE_SECONDS = 15;

  @Override
  public Map<String, @Nullable Object> read(
      Map<String, @Nullable Object> store, Vertx vertx, List<Path> caCertificates) {
    ConfigRetriever retriever = null;
    try {
      ConfigStoreOptions options = optionsOf(new JsonObject(JsonOutput.compact(store)));
      if (options.getType().equals(OURS + "http")) {
        options
            .getConfig()
            .put(
                CheckedHttpStores.CA_CERTIFICATES,
                new JsonArray(caCertificates.stream().map(Path::toString).toList()));
      }
      retriever =
          ConfigRetriever.create(
              vertx, new ConfigRetrieverOptions().setScanPeriod(0).addStore(options));
      JsonObject values =
          retriever
              .getConfig()
              .toCompletionStage()
              .toCompletableFuture()
              .get(PATIENCE_SECONDS, TimeUnit.SECONDS);
      return JsonText.requireObject(new PlainCopy(nameOf(options)).of(values, 1), "its content");
    } catch (ExecutionException
        | TimeoutException
        | InterruptedException
        | RuntimeException
        | ServiceConfigurationError e) {
      throw explained(Futures.causeOf(e));
    } finally {
      if (retriever != null) {
        retriever.close();
      }
    }
  }

  private static String nameOf(ConfigStoreOptions store) {
    return store.getConfig().getValue("path") instanceof String path
        ? Secrets.redactUrls(path)
        : "its content";
  }

  private static ConfigStoreOptions optionsOf(JsonObject store) {
    JsonObject config = store.getJsonObject("config", new JsonObject());
    String type = store.getString("type");
    if (type.equals("directory")
        && config.getValue("path") instanceof String path
        && !Files.isDirectory(Path.of(path))) {
      throw new BadInputException("there is no such folder.");
    }
    for (Object files : config.getJsonArray("filesets", new JsonArray())) {
      ((JsonObject) files).put("format", careful(((JsonObject) files).getString("format", "json")));
    }
    if ((type.equals("env") || type.equals("sys")) && !config.containsKey("raw-data")) {
      // Or 007 would become 7.
      config.put("raw-data", true);
    }
    return new ConfigStoreOptions()
        .setType(type.equals("http") ? OURS + type : type)
        .setFormat(careful(store.getString("format", "json")))
        .setConfig(config);
  }

  private static String careful(String format) {
    return CAREFUL.contains(format) ? OURS + format : format;
  }

  /** Another's parser may quote what it has read, so only some failures keep their message. */
  private static BadInputException explained(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException ours) {
        return ours;
      } else if (cause instanceof TimeoutException
          || cause instanceof FileSystemException
          || cause instanceof SocketException
          || cause instanceof UnknownHostException
          || cause instanceof SSLException
          || cause instanceof HttpClosedException) {
        return new BadInputException(Failures.reason(cause) + ".");
      }
    }
    boolean aboutOptions =
        failure instanceof IllegalArgumentException
            && Stream.of(failure.getStackTrace())
                .limit(1)
                .anyMatch(frame -> frame.getClassName().startsWith("io.vertx.config."));
    return new BadInputException(
        aboutOptions
            ? String.valueOf(failure.getMessage())
                    .replaceAll(OURS + "\\w+, |, " + OURS + "\\w+", "")
                + "."
            : "its options or its content are not valid ("
                + failure.getClass().getSimpleName()
                + ").");
  }
}
