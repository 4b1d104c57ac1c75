namespace PortfolioWeb.Storage;

/// <summary>Something that cannot be done now, and has changed nothing. The message is for the user.</summary>
internal abstract class RefusedException(string message) : Exception(message);

/// <summary>What was asked for is gone, has changed, or is needed by something else.</summary>
internal sealed class StaleException(string message) : RefusedException(message);

internal sealed class ForbiddenException(string message) : RefusedException(message);

/// <summary>The same request may succeed later.</summary>
internal sealed class BusyException(string message) : RefusedException(message);
