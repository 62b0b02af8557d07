import dev.telestion.api.Inlet;
import dev.telestion.api.NoConfiguration;
import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;

/** Passes {@code in} on to {@code out}, with back pressure. */
public class Relay extends TelestionVerticle<NoConfiguration> implements WithFlow {
  private Inlet in;

  @Override
  public void onStart() {
    Outlet out = outlet("out");
    in = inlet("in", frame -> {
      out.publish(frame.body());
      if (out.isFull()) {
        in.pause();
        out.whenReady(in::resume);
      }
    });
  }
}
