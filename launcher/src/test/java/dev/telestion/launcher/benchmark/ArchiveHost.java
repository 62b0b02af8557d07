package dev.telestion.launcher.benchmark;

import java.nio.file.Files;
import java.util.List;

/** nginx on loopback, with archives that GnuPG has signed, and the key as a key server gives it. */
final class ArchiveHost {
  private static final String CONFIG =
      """
      daemon off; master_process off; pid nginx.pid; error_log stderr;
      events {}
      http {
        access_log off; default_type application/octet-stream;
        client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
        server {
          listen 127.0.0.1:%d ssl; listen 127.0.0.1:%d; root www;
          ssl_certificate host.pem; ssl_certificate_key host.key; ssl_protocols TLSv1.2 TLSv1.3;
          location /keys/ { try_files /key.asc =404; }
        }
      }
      """;

  private final Bench bench;
  private final int tlsPort = Bench.freePort();
  private final int plainPort = Bench.freePort();

  ArchiveHost(Bench bench) throws Exception {
    this.bench = bench;
    // RSA, because the stock factory can check no other kind of key.
    bench.shell(
        """
        mkdir www
        openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=host -addext subjectAltName=IP:127.0.0.1 -keyout host.key -out host.pem
        gpg -q --batch --passphrase '' --quick-gen-key benchmark rsa2048 sign never
        gpg --armor --export > www/key.asc
        """);
    Files.writeString(bench.dir.resolve("nginx.conf"), CONFIG.formatted(tlsPort, plainPort));
    bench.start(
        List.of("nginx", "-e", "stderr", "-p", bench.dir.toString(), "-c", "nginx.conf"), "");
    Bench.connect(plainPort).close();
  }

  /** Returns the identifier of an archive that is padded with so many random bytes. */
  String publish(long padding) throws Exception {
    bench.shell(
        """
        head -c %1$d /dev/urandom > padding
        zip -q0 www/%1$d.zip Trivial.class Trivial.json padding
        rm padding
        gpg -q --batch --digest-algo SHA256 --armor --detach-sign www/%1$d.zip
        """
            .formatted(padding));
    return "https://127.0.0.1:" + tlsPort + "/" + padding + ".zip::Trivial";
  }

  String keyserver() {
    return "http://127.0.0.1:" + plainPort + "/keys/%016X";
  }
}
