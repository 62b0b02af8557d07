package dev.telestion.services.web;

import dev.telestion.api.TelestionVerticle;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.link.Endpoint;
import dev.telestion.services.vertx.ServiceFiles;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.nio.file.Files;
import java.nio.file.Path;

/** Serves a folder, with its {@code index.html} for the routes of a single-page client. */
public final class WebServer extends TelestionVerticle<WebServer.Config> {
  private static final String INDEX = "index.html";

  record Config(String root, String host, int port) {
    Config() {
      this("webroot", "127.0.0.1", 8000);
    }
  }

  @Override
  public void onStart(Promise<Void> started) {
    Endpoint endpoint = new Endpoint(getConfig().host(), getConfig().port());
    vertx
        .executeBlocking(this::findRoot)
        .compose(
            root -> {
              Router router = Router.router(vertx);
              // A browser that asks each time never shows the client of before a reload.
              router
                  .route()
                  .handler(
                      request -> {
                        request
                            .response()
                            .putHeader("Cache-Control", "no-cache")
                            .putHeader("X-Content-Type-Options", "nosniff");
                        request.next();
                      });
              router
                  .route()
                  .method(HttpMethod.GET)
                  .method(HttpMethod.HEAD)
                  .handler(
                      StaticHandler.create(FileSystemAccess.ROOT, root.toString())
                          .setIncludeHidden(false)
                          .setCachingEnabled(false)
                          .setFilesReadOnly(false)
                          .setDefaultContentEncoding("UTF-8"))
                  .handler(request -> fallBack(request, root));
              return vertx
                  .createHttpServer()
                  .requestHandler(router)
                  .listen(endpoint.port(), endpoint.host())
                  .recover(cause -> Future.failedFuture(endpoint.cannotListen("TCP", cause)));
            })
        .onSuccess(
            server ->
                logger.info(
                    "Serving {} at http://{}/",
                    getConfig().root(),
                    new Endpoint(endpoint.host(), server.actualPort())))
        .<Void>mapEmpty()
        .onComplete(started);
  }

  private Path findRoot() {
    Path root = ServiceFiles.find(vertx, getConfig().root());
    if (!Files.isDirectory(root)) {
      throw new ServiceFailure(
          "There is no folder "
              + getConfig().root()
              + " in the working folder, on the service path or in the stack's archive. Correct root.");
    }
    return root;
  }

  /**
   * A missing script or picture stays missing, since a page in its place would hide the mistake.
   */
  private static void fallBack(RoutingContext request, Path root) {
    String path = request.normalizedPath();
    boolean isRoute =
        !path.contains("/.")
            && (String.valueOf(request.request().getHeader("Accept")).contains("text/html")
                || path.lastIndexOf('.') < path.lastIndexOf('/'));
    if (isRoute) {
      request
          .response()
          .putHeader("Content-Type", "text/html; charset=utf-8")
          .sendFile(root.resolve(INDEX).toString())
          .onFailure(missing -> request.next());
    } else {
      request.next();
    }
  }
}
