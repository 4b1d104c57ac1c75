using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace PortfolioWeb.Storage.Accounts;

/// <summary>Tokens and one-time links. Only a digest is stored; 256 random bits need no slow hash.</summary>
internal static class Secrets
{
    public static string New(string prefix = "") =>
        prefix + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    public static string Digest(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
