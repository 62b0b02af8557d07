package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.common.Quantities;
import dev.telestion.common.RefusedException;

/** Words every refusal the same way: what, why, and the way out. */
final class Refusals {
  private Refusals() {}

  static RefusedException of(ArchiveLocation location, String sentence, String remedy) {
    return new RefusedException(text(location, sentence, remedy));
  }

  static RefusedException of(ArchiveLocation location, SignatureRejection rejection) {
    return new RefusedException(
        text(location, requireNonNull(rejection.getMessage()), rejection.remedy()), rejection);
  }

  static RefusedException archiveTooLarge(ArchiveLocation location, long limit) {
    return of(
        location,
        "it is over the size limit of " + Quantities.describeSize(limit),
        "Raise --max-archive-size if it is meant to be that large.");
  }

  static RefusedException signatureTooLarge(ArchiveLocation location) {
    return of(
        location,
        "its signature file is over the limit of "
            + Quantities.describeSize(SignatureFile.MAX_BYTES),
        "It must hold a detached signature, as 'telestion sign' or 'gpg --detach-sign' writes it.");
  }

  private static String text(ArchiveLocation location, String sentence, String remedy) {
    return "Refused " + location + ": " + sentence + ".\n" + remedy;
  }
}
