package dev.telestion.deploy.member;

/** The service that a verticle, and everything that it deploys in turn, belongs to. */
public interface OwningService {
  /** The key under which SLF4J's MDC holds the name, on threads without a Vert.x context. */
  String MDC_KEY = "service";

  String name();

  /** Something that the service deployed has failed. */
  void fail(Throwable cause);
}
