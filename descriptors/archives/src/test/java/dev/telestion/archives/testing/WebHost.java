package dev.telestion.archives.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.trust.HashedFile;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A web server on loopback that can misbehave down to the byte. One request per connection. */
public final class WebHost implements AutoCloseable {
  public final List<Call> calls = new CopyOnWriteArrayList<>();

  private final Map<String, Route> routes = new ConcurrentHashMap<>();
  private final ServerSocket server;
  private final String scheme;

  public interface Route {
    void answer(Call call) throws IOException;
  }

  /** A request, and the means to answer it. */
  public static final class Call {
    public final String target;
    public final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    public volatile int status;
    private final Socket socket;

    Call(Socket socket) throws IOException {
      this.socket = socket;
      BufferedReader in =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      target = requireNonNullElse(in.readLine(), "GET /nothing").split(" ", -1)[1];
      for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
        headers.put(
            line.substring(0, line.indexOf(':')), line.substring(line.indexOf(':') + 1).strip());
      }
    }

    public void head(int code, String... lines) throws IOException {
      status = code;
      send(
          ("HTTP/1.1 "
                  + code
                  + " X\r\nConnection: close\r\n"
                  + Stream.of(lines).map(line -> line + "\r\n").collect(Collectors.joining())
                  + "\r\n")
              .getBytes(UTF_8));
    }

    public void send(byte[] bytes) throws IOException {
      socket.getOutputStream().write(bytes);
    }

    /** Skips one request's head on a connection that is kept alive. */
    public void awaitNextRequest() throws IOException {
      for (int tail = 0; tail != 0x0d0a0d0a; ) {
        int next = socket.getInputStream().read();
        if (next < 0) {
          throw new EOFException();
        }
        tail = tail << 8 | next;
      }
    }

    /** Says nothing until the client goes away. */
    public void stall() throws IOException {
      socket.getInputStream().readAllBytes();
    }

    /** Answers as a file server does, but sends no byte from the given offset on. */
    public void serve(byte[] body, int upTo) throws IOException {
      String tag = '"' + HashedFile.sha256Of(body).substring(0, 12) + '"';
      int from =
          tag.equals(headers.get("If-Range"))
              ? Integer.parseInt(headers.get("Range").replaceAll("\\D", ""))
              : 0;
      if (tag.equals(headers.get("If-None-Match"))) {
        head(304, "ETag: " + tag);
        return;
      } else if (from >= body.length && from > 0) {
        head(416);
        return;
      } else if (from > 0) {
        head(
            206,
            "ETag: " + tag,
            "Content-Length: " + (body.length - from),
            "Content-Range: bytes " + from + "-" + (body.length - 1) + "/" + body.length);
      } else {
        head(200, "ETag: " + tag, "Content-Length: " + body.length);
      }
      send(Arrays.copyOfRange(body, from, Math.max(from, Math.min(upTo, body.length))));
    }
  }

  public WebHost(boolean tls) {
    try {
      server =
          tls ? TestCa.SERVER.getServerSocketFactory().createServerSocket() : new ServerSocket();
      server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    scheme = tls ? "https" : "http";
    inBackground(this::accept);
  }

  public URI url(String path) {
    return URI.create(scheme + "://127.0.0.1:" + server.getLocalPort() + path);
  }

  public URI on(String path, Route route) {
    routes.put(path, route);
    return path.startsWith("/") ? url(path) : URI.create(path);
  }

  public URI serve(String path, byte[] body) {
    return on(path, call -> call.serve(body, body.length));
  }

  /** Serves {@code /app.zip}, with a signature unless that is null. */
  public URI publish(byte[] archive, byte[] signature) {
    on(
        "/app.zip.asc",
        signature == null
            ? call -> call.head(404)
            : call -> call.serve(signature, signature.length));
    return serve("/app.zip", archive);
  }

  public List<Call> callsTo(String path) {
    return calls.stream().filter(call -> call.target.equals(path)).toList();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = server.accept();
        inBackground(() -> handle(socket));
      }
    } catch (IOException e) {
      // Closed.
    }
  }

  private void handle(Socket socket) {
    try (socket) {
      socket.setTcpNoDelay(true);
      Call call = new Call(socket);
      calls.add(call);
      routes
          .getOrDefault(call.target.split("\\?", 2)[0], missing -> missing.head(404))
          .answer(call);
    } catch (IOException e) {
      // The client went away.
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "web-host");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
