package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.archives.trust.Verifier;
import dev.telestion.common.Quantities;
import dev.telestion.common.RefusedException;
import dev.telestion.common.http.Origin;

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

  static RefusedException anotherSigner(
      ArchiveLocation location, String signer, Fingerprint before) {
    return of(
        location,
        "it is signed by another signer, " + signer + ", than the one remembered for it, " + before,
        forgetIfIntended(location));
  }

  static String forgetIfIntended(ArchiveLocation location) {
    String name =
        location instanceof ArchiveLocation.Remote remote
            ? Origin.resource(remote.series())
            : location.toString();
    return "If the publisher confirms the change, run 'telestion trust forget " + name + "'.";
  }

  private static String text(ArchiveLocation location, String sentence, String remedy) {
    return "Refused "
        + location
        + ": "
        + sentence
        + ".\n"
        + (location instanceof ArchiveLocation.Local ? forItsAuthor(remedy) : remedy);
  }

  // A local file is often the operator's own work.
  private static String forItsAuthor(String remedy) {
    return remedy.equals(Verifier.IF_BYTES_CHANGED)
        ? "If you changed it yourself, sign it again with 'telestion sign'. Otherwise do not run it."
        : remedy
            .replace("The publisher must", "Whoever made it must")
            .replace("Have the publisher sign it", "Sign it")
            .replace("If the publisher confirms the change", "If the change is intended");
  }
}
