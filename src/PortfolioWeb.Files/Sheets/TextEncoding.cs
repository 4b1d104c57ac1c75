using System.Text;

namespace PortfolioWeb.Files.Sheets;

internal static class TextEncoding
{
    static TextEncoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Western => Encoding.GetEncoding(1252);

    public static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new Engine.Studies.BadInputException(
                $"\"{name}\" is not an encoding. Use a name such as utf-8 or windows-1250.",
                ImportMapping.Source
            );
        }
    }

    /// <summary>
    /// From the byte-order mark, the pattern of zero bytes, or valid UTF-8. Null for a legacy code page. Rewinds the
    /// stream.
    /// </summary>
    public static Encoding? Detect(Stream stream)
    {
        var buffer = new byte[1 << 16];
        var head = buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        stream.Position = 0;
        Encoding[] marked =
        [
            Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
        ];
        foreach (var encoding in marked)
        {
            if (head.StartsWith(encoding.Preamble))
                return encoding;
        }

        if (head.Count((byte)0) > head.Length / 4)
            return head.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        try
        {
            var decoder = new UTF8Encoding(false, throwOnInvalidBytes: true).GetDecoder();
            var letters = new char[buffer.Length + 4];
            int read;
            do
            {
                read = stream.Read(buffer);
                decoder.GetChars(buffer, 0, read, letters, 0, flush: read == 0);
            } while (read > 0);
            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
        finally
        {
            stream.Position = 0;
        }
    }
}
