import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;

/** The stock HTTP factory works only if Vert.x was loaded by a URLClassLoader, as on Java 8. */
public class OldStyleStart {
  public static void main(String[] arguments) throws Exception {
    File[] jars = new File(System.getProperty("jars")).listFiles();
    URL[] urls = new URL[jars.length];
    for (int i = 0; i < jars.length; i++) {
      urls[i] = jars[i].toURI().toURL();
    }
    URLClassLoader vertx = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
    Thread.currentThread().setContextClassLoader(vertx);
    Class.forName("io.vertx.core.Launcher", true, vertx).getMethod("main", String[].class).invoke(null, new Object[] {arguments});
  }
}
