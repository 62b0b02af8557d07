package dev.telestion.archives.transport;

import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The parameters with which a storage host signs each of its redirects anew. They say who may fetch
 * a file, and not which. If they counted, every look would download the whole archive.
 */
final class SignedUrls {
  private static final Pattern SIGNATURE =
      Pattern.compile("(?i)x-(amz|goog)-signature|signature|sig");
  private static final Pattern PART_OF_ONE =
      Pattern.compile(
          "(?i)x-amz-.*|x-goog-.*|signature|sig|expires|policy|key-pair-id|awsaccesskeyid|googleaccessid|jwt|s[eprtv]|spr|sk[a-z]{1,3}");

  private SignedUrls() {}

  static String queryWithoutSignature(URI url) {
    List<String> parameters = List.of(Objects.toString(url.getRawQuery(), "").split("&", -1));
    boolean isSigned =
        parameters.stream().anyMatch(parameter -> SIGNATURE.matcher(nameOf(parameter)).matches());
    return parameters.stream()
        .filter(parameter -> !isSigned || !PART_OF_ONE.matcher(nameOf(parameter)).matches())
        .collect(Collectors.joining("&"));
  }

  private static String nameOf(String parameter) {
    return parameter.split("=", 2)[0];
  }
}
