using DocumentFormat.OpenXml.Packaging;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>The libraries throw all sorts of exceptions on a damaged workbook. This turns them into one.</summary>
internal static class Damage
{
    /// <exception cref="InvalidDataException">The workbook is damaged.</exception>
    public static T Caught<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (IsSignOfIt(failure))
        {
            throw new InvalidDataException(failure.Message, failure);
        }
    }

    public static bool IsSignOfIt(Exception failure) =>
        failure is OpenXmlPackageException or (SystemException and not (IOException or OutOfMemoryException));
}
