package dev.telestion.deploy.member;

/** The service that a verticle, and everything that it deploys in turn, belongs to. */
public interface OwningService {

  String name();

  /** Something that the service deployed has failed. */
  void fail(Throwable cause);
}
