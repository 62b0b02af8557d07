package dev.telestion.descriptors.archive;

import static java.util.Objects.requireNonNull;

import dev.telestion.descriptors.storage.Sizes;
import dev.telestion.descriptors.trust.Rejection;
import dev.telestion.descriptors.trust.SignatureFile;

/** Words every refusal the same way: what, why, and the way out. */
final class Refusals {
  private Refusals() {}

  static RefusedException of(ArchiveLocation location, String sentence, String remedy) {
    return new RefusedException(text(location, sentence, remedy));
  }

  static RefusedException of(ArchiveLocation location, Rejection rejection) {
    return new RefusedException(
        text(location, requireNonNull(rejection.getMessage()), rejection.remedy()), rejection);
  }

  static RefusedException archiveTooLarge(ArchiveLocation location, long limit) {
    return of(
        location,
        "it is over the size limit of " + Sizes.describe(limit),
        "Raise --max-archive-size if it is meant to be that large.");
  }

  static RefusedException signatureTooLarge(ArchiveLocation location) {
    return of(
        location,
        "its signature file is over the limit of " + Sizes.describe(SignatureFile.MAX_BYTES),
        "It must hold a detached signature, as 'telestion sign' or 'gpg --detach-sign' writes it.");
  }

  private static String text(ArchiveLocation location, String sentence, String remedy) {
    return "Refused " + location + ": " + sentence + ".\n" + remedy;
  }
}
