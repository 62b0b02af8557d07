package dev.telestion.launcher.cli.launch;

import dev.telestion.launcher.http.ListenAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

final class HttpOptions {
  @Option(
      names = "--http",
      paramLabel = "[HOST:]PORT",
      converter = AddressReader.class,
      description =
          "Serve a live page, /healthz, /readyz, /status and /metrics, on loopback unless a host is given.")
  @Nullable ListenAddress address;

  static final class AddressReader implements ITypeConverter<ListenAddress> {
    @Override
    public ListenAddress convert(String text) {
      try {
        return ListenAddress.parse(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
